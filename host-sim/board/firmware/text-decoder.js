// Stands in for the SDK's `text/decoder`.
export default class TextDecoder {
  decode(bytes) {
    return String.fromArrayBuffer((ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes)).slice().buffer);
  }
}
