// Runs the module "app" in XS, plays the recording to it block by block, and records what that cost.
#include "firmware.h"
#include "mc.xs.h"

#define HEADROOM_BYTES 4096

xsIdentifier firmwareIds[3];

// From job.txt, which ../run.ts writes.
static struct {
  int blockFrames;
  int repeats;
  // No callback is delivered for `stallBlocks` blocks from `stallAt` on, as when an application is busy.
  int stallAt;
  int stallBlocks;
  int isProfiled;
  // After each so many blocks, the application mutes and unmutes. 0 for never.
  int muteBlocks;
  // The recording's format, if it goes to the I2S ports and not to the SDK's input. Otherwise 0.
  int wiredSampleRate;
  int wiredChannels;
} job;

// Heaps that start small and grow in small steps, as on a microcontroller, so that garbage soon shows.
static txCreation creation = {
  .initialChunkSize = 1536,
  .incrementalChunkSize = 1024,
  .initialHeapCount = 512,
  .incrementalHeapCount = 256,
  .stackCount = 1024,
  .initialKeyCount = 2048,
  .incrementalKeyCount = 256,
  .nameModulo = 1993,
  .symbolModulo = 127,
  .parserBufferSize = 8192,
  .parserTableModulo = 1993,
};

void fxQueuePromiseJobs(txMachine *the) {
  the->hasPromiseJobs = 1;
}

static void runPromiseJobs(xsMachine *the) {
  while (the->hasPromiseJobs) {
    the->hasPromiseJobs = 0;
    fxRunPromiseJobs(the);
  }
}

static void readJob(void) {
  FILE *file = fopen("job.txt", "r");
  if (!file || fscanf(file, "%d %d %d %d %d %d %d %d", &job.blockFrames, &job.repeats, &job.stallAt, &job.stallBlocks,
                      &job.isProfiled, &job.muteBlocks, &job.wiredSampleRate, &job.wiredChannels) != 8)
    exit(EXIT_FAILURE);
  fclose(file);
}

static uint32_t liveScriptBytes(xsMachine *the) {
  xsCollectGarbage();
  return meterScriptBytes(the);
}

// Here each function has a copy of its bytecode in the heap. The SDK's linker points it at the module's own instead.
static uint32_t preloadedBytes(xsMachine *the) {
  uint32_t bytes = liveScriptBytes(the) + loadedBytecodeBytes;
  return bytes - meterCopiedCodeBytes(the);
}

// Gives the bytes that the library's modules take once loaded. The SDK preloads them into flash.
static uint32_t loadLibrary(xsMachine *the) {
  xsAwaitImport("embedded:io/audio/in", XS_IMPORT_NAMESPACE);
  xsAwaitImport("modules", XS_IMPORT_NAMESPACE);
  uint32_t before = preloadedBytes(the);
  xsAwaitImport("voxedge/listener", XS_IMPORT_NAMESPACE);
  xsAwaitImport("voxedge/i2s", XS_IMPORT_NAMESPACE);
  return preloadedBytes(the) - before;
}

// The same for those that a manifest can leave out.
static uint32_t loadRecognition(xsMachine *the) {
  uint32_t before = preloadedBytes(the);
  xsAwaitImport("voxedge/commands", XS_IMPORT_NAMESPACE);
  xsAwaitImport("voxedge/phrases", XS_IMPORT_NAMESPACE);
  return preloadedBytes(the) - before;
}

// Makes sure of some free heap, so that collections do not depend on how full start-up happened to leave it.
static void reserveHeadroom(xsMachine *the) {
  xsEnableGarbageCollection(0);
  fxNewChunk(the, HEADROOM_BYTES);
  for (size_t i = 0; i < HEADROOM_BYTES / sizeof(txSlot); i++) fxNewSlot(the);
  xsEnableGarbageCollection(1);
  xsCollectGarbage();
}

static uint64_t worstBlock;

// Counts one turn of the application: a delivery, a mute, or its end.
static void endTurn(xsMachine *the, uint64_t instructionsBefore) {
  runPromiseJobs(the);
  meterPause();
  if (meterInstructions - instructionsBefore > worstBlock) worstBlock = meterInstructions - instructionsBefore;
}

static void callApplication(xsMachine *the, int onlyMute) {
  uint64_t instructions = meterInstructions;
  meterResume();
  if (xsmcTest(xsVar(0))) xsCallFunction1(xsVar(0), xsUndefined, xsBoolean(onlyMute));
  endTurn(the, instructions);
}

static void deliverToWired(xsMachine *the) {
  hostDeliverMessages(the);
  runPromiseJobs(the);
  xsIdentifier afterBlock = xsID("afterBlock");
  if (xsmcHas(xsGlobal, afterBlock)) xsCall0(xsGlobal, afterBlock);
}

static void play(xsMachine *the) {
  double allocatedBytes = 0;
  int (*capture)(int frames) = job.wiredChannels ? wiresAdvance : microphoneCapture;
  void (*deliver)(xsMachine *) = job.wiredChannels ? deliverToWired : microphoneDeliver;
  for (int block = 0; capture(job.blockFrames) > 0; block++) {
    if (block >= job.stallAt && block < job.stallAt + job.stallBlocks) continue;
    uint64_t instructions = meterInstructions;
    uint32_t collections = meterCollections, bytes = meterScriptBytes(the);
    meterResume();
    deliver(the);
    endTurn(the, instructions);
    if (meterCollections == collections) allocatedBytes += meterScriptBytes(the) - bytes;
    if (job.muteBlocks && (block + 1) % job.muteBlocks == 0) callApplication(the, 1);
  }
  recordNumbers("meter:played", 2, (double[]){meterCollections, allocatedBytes});
}

// The application's default export starts it, and gives a function that ends it or, given true, mutes it for a moment.
static void run(xsMachine *the) {
  const char *names[] = FIRMWARE_ID_NAMES;
  for (size_t i = 0; i < sizeof(names) / sizeof(names[0]); i++) firmwareIds[i] = xsID((char *)names[i]);
  meterWatchCollections(the);
  uint32_t moduleBytes = loadLibrary(the);
  uint32_t recognitionBytes = loadRecognition(the);
  xsVar(0) = xsAwaitImport("app", XS_IMPORT_DEFAULT);

  uint32_t idleBytes = liveScriptBytes(the);
  meterPaintStacks(the);
  xsVar(0) = xsCallFunction0(xsVar(0), xsUndefined);
  uint32_t startedBytes = liveScriptBytes(the) - idleBytes;
  recordNumbers("meter:started", 4, (double[]){moduleBytes, startedBytes, meterNativeBytes, recognitionBytes});

  reserveHeadroom(the);
  meterInstructions = meterCollections = 0;
  if (job.isProfiled) meterStartSampling();
  play(the);
  uint32_t playedBytes = liveScriptBytes(the) - idleBytes;
  callApplication(the, 0);
  recordNumbers("meter:ended", 5,
                (double[]){meterInstructions, worstBlock, playedBytes, meterNativeBytes, meterStackBytes(the)});
  meterRecordAddresses();
}

int main(void) {
  readJob();
  recorderOpen();
  recordingOpen(job.repeats);
  recordingSampleRate = job.wiredSampleRate;
  recordingChannels = job.wiredChannels;
  xsMachine *machine = fxCreateMachine(&creation, "board", NULL, XS_NO_ID);
  xsBeginHost(machine);
  xsmcVars(1);
  xsTry {
    run(the);
  }
  xsCatch {
    fprintf(stderr, "%s\n", xsmcToString(xsException));
    exit(EXIT_FAILURE);
  }
  xsEndHost(machine);
  fxDeleteMachine(machine);
  recorderClose();
  exit(EXIT_SUCCESS);
}
