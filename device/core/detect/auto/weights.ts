export const SHAPE = new Int16Array([106, 1, 0, 1, 8]);
export const WEIGHTS = new Int8Array([0,0,0,0,0,0,0,0]);
export const SCALES = new Int16Array([0,0,0,0,0,0,0,0]);
export const BIASES = new Int16Array([0,0,0,0,0,0,0,0]);
