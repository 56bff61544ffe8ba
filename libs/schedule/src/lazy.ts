export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** Makes the item at a position when it is first asked for, and gives the same object ever after. */
export function onDemand<T>(count: number, make: (position: number) => T): (position: number) => T {
  const items = once(() => new Array<T | undefined>(count));
  return (position) => (items()[position] ??= make(position));
}
