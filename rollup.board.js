// Rollup configurations for dist/moddable, the modules that a Moddable application compiles.
export default [];
