export type { RecordingOptions } from './options.js';
export { declarePassThrough, type PassThroughOptions, type Upstream } from './pass-through/pass-through.js';
export { passThroughToOrigin } from './pass-through/pass-through.js';
export { useRecording } from './use-recording.js';
