import type { ExtentRule } from '../model.js';
import { unknown } from '../readings.js';

export const unclearSignal: ExtentRule = ({ means }) =>
  means === 'unclear' ? [unknown('This producer writes other notices the same way.')] : undefined;
