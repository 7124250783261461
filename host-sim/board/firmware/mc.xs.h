// Stands in for the header that the SDK generates: the property names that native code uses.
#pragma once

#define xsID_buffer firmwareIds[0]
#define xsID_byteOffset firmwareIds[1]
#define xsID_length firmwareIds[2]
#define xsID_time firmwareIds[3]
#define xsID_speech firmwareIds[4]
#define xsID_energy firmwareIds[5]
#define xsID_pitch firmwareIds[6]
#define FIRMWARE_ID_NAMES {"buffer", "byteOffset", "length", "time", "speech", "energy", "pitch"}

enum { FIRMWARE_IDS = 7 };
extern xsIdentifier firmwareIds[FIRMWARE_IDS];
