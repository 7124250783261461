// What the parts of the firmware offer each other.
#pragma once

#include "xsAll.h"
#include "xsmc.h"
// After the two above, whose types it uses.
#include "xsHost.h"

#define MAX_BLOCK_FRAMES 4096

// modules.c
extern uint32_t loadedBytecodeBytes;

// recording.c
// Both are 0 until the job or the SDK's input says what they are.
extern uint32_t recordingSampleRate;
extern int recordingChannels;
void recordingOpen(int repeats);
// Gives how many frames there were. `played` may be NULL.
int recordingRead(int16_t *samples, int16_t *played, int frames);
// Moves the clocks on.
void recordingPass(int frames);

// host.c
// Ends the run unless the rule is kept.
void hostRequire(bool condition, const char *rule);
void hostMayBlock(void);
void hostEnterInterrupt(void);
void hostLeaveInterrupt(void);
void hostDeliverMessages(xsMachine *the);

// wires.c
// Plays the next `frames` of the recording to the I2S ports. Gives how many there were.
int wiresAdvance(int frames);

// microphone.c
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
uint32_t meterCopiedCodeBytes(xsMachine *the);
void meterPaintStacks(xsMachine *the);
uint32_t meterStackBytes(xsMachine *the);
void meterStartSampling(void);
void meterRecordAddresses(void);

// recorder.c
void recorderOpen(void);
void recordNumbers(const char *kind, int count, const double *numbers);
void recordBytes(const char *kind, const void *bytes, uint32_t size);
void recorderClose(void);
