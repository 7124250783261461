// What the parts of the firmware offer each other.
#pragma once

#include "xsAll.h"
#include "xsmc.h"

// modules.c
extern uint32_t loadedBytecodeBytes;

// microphone.c
void microphoneOpenRecording(int repeats);
// Moves the next `frames` of the recording into the driver's ring. Gives how many there were.
int microphoneCapture(int frames);
void microphoneDeliver(xsMachine *the);

// meter.c
extern uint64_t meterInstructions;
extern uint32_t meterCollections;
extern uint32_t meterNativeBytes;
void meterResume(void);
void meterPause(void);
void meterWatchCollections(xsMachine *the);
uint32_t meterScriptBytes(xsMachine *the);
void meterPaintStacks(xsMachine *the);
uint32_t meterStackBytes(xsMachine *the);
void meterStartSampling(void);
void meterRecordAddresses(void);

// recorder.c
void recorderOpen(void);
void recordNumbers(const char *kind, int count, const double *numbers);
void recorderClose(void);
