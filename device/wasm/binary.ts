/** The core as a WebAssembly module, in Base64. The build fills it in, so the sources run by themselves have none. */
export const BINARY: string = "";
