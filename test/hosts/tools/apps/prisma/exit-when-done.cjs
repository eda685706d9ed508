// Prisma's schema engine leaves a one-minute timer running, which would keep each command alive.
const { setTimeout } = globalThis;
globalThis.setTimeout = (callback, delay, ...rest) => {
  const timer = setTimeout(callback, delay, ...rest);
  return delay >= 60_000 ? timer.unref() : timer;
};
