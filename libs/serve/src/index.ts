export { serve } from './serve.js';
export { forever, runUntilStopped, stopRequested } from './signals.js';
