// Prints the CPU seconds that `work` takes, on all of the process's threads.
'use strict';

module.exports = async function timed(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  console.log((user + system) / 1e6);
};
