/** A fault in something that the user gave. Its message names the file, the place and the cause, and is shown with no stack. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
