/** A fault in something that the user gave. Its message names the file, the place and the cause, and is shown with no stack. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

const EXCERPT_CHARACTERS = 60;

/** A user's value, short and free of control characters, for a message. */
export function excerpt(value: string): string {
  const short = value.length > EXCERPT_CHARACTERS ? `${value.slice(0, EXCERPT_CHARACTERS)}…` : value;
  return short.replace(/\p{Cc}/gu, ' ');
}
