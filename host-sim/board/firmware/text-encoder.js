// Stands in for the SDK's `text/encoder`.
export default class TextEncoder {
  encode(text) {
    return new Uint8Array(ArrayBuffer.fromString(text));
  }
}
