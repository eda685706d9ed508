// Reports node:test's results as the project's other tests do: failures, then a closing line.
import { inspect } from 'node:util';

export default async function* report(events) {
  let passed = 0;
  let failed = 0;
  let errors = '';
  for await (const { type, data } of events) {
    if (type === 'test:stderr') errors += data.message;
    if (type === 'test:pass') passed++;
    if (type !== 'test:fail') continue;
    failed++;
    const { error } = data.details;
    yield `FAILED: ${data.name}\n${inspect(error.cause ?? error)}\n`;
  }
  yield `${failed ? errors : ''}${passed} passed, ${failed} failed\n`;
}
