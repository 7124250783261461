// Sends numbers, strings and byte buffers to the host. The time that this takes is not counted.
export default function record(kind) @ "xs_record";
