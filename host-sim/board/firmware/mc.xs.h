// Stands in for the header that the SDK generates: the property names that native code uses.
#pragma once

#define xsID_buffer firmwareIds[0]
#define xsID_byteOffset firmwareIds[1]
#define xsID_length firmwareIds[2]
#define FIRMWARE_ID_NAMES {"buffer", "byteOffset", "length"}

extern xsIdentifier firmwareIds[3];
