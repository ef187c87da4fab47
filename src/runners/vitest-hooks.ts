import * as vitest from 'vitest';
import type { RunnerTask, RunnerTestCase, TestContext } from 'vitest';

// Vitest has no public way to run a hook last. It keeps a test's own hooks on its task, and from 4.1 on, which is when
// `aroundEach` came, it gives out those of a suite.

type Hook = (context: TestContext) => unknown;
type AroundHook = (run: () => Promise<void>, context: TestContext) => Promise<void>;

interface Runner {
  getSuiteHooks?(suite: RunnerTask): { aroundEach?: AroundHook[] };
}

// Not an import by name, which an older Vitest would refuse.
const runner = Reflect.get(vitest, 'TestRunner') as unknown as Runner | undefined;
const ownAroundHooks = new WeakSet<AroundHook>();

function aroundHooksOf(suite: RunnerTask): AroundHook[] | undefined {
  return runner?.getSuiteHooks?.(suite).aroundEach;
}

/** The suites around a task, from the inside out, and then its file. */
function suitesAround({ suite, file }: RunnerTask): RunnerTask[] {
  return suite && suite !== file ? [suite, ...suitesAround(suite)] : [file];
}

function hasUsersAroundEach(suite: RunnerTask): boolean {
  return aroundHooksOf(suite)?.some((hook) => !ownAroundHooks.has(hook)) ?? false;
}

/** Whether the user has an `aroundEach` for a test. Its second half runs after all of that test's other hooks. */
export function hasAroundEach(test: RunnerTask): boolean {
  return suitesAround(test).some(hasUsersAroundEach);
}

/** Runs a hook around all the others, for each test within a suite for which the user has an `aroundEach`. */
export function aroundUsersHooks(suite: RunnerTask, hook: AroundHook): void {
  const applies = (task: RunnerTask): boolean => suitesAround(task).includes(suite) && hasAroundEach(task);
  const appliesWithin = (task: RunnerTask): boolean =>
    task.type === 'suite' ? task.tasks.some(appliesWithin) : applies(task);
  if (!appliesWithin(suite)) return;
  const outermost: AroundHook = (run, context) => (applies(context.task) ? hook(run, context) : run());
  ownAroundHooks.add(outermost);
  aroundHooksOf(suite.file)?.unshift(outermost);
}

/** As `onTestFinished`, but after the hooks that were registered earlier too. They run from the last to the first. */
export function onTestFinishedLast(
  { task, onTestFinished }: Pick<TestContext, 'task' | 'onTestFinished'>,
  hook: Hook,
): void {
  onTestFinished(async (context) => void (await hook(context)));
  const { onFinished: hooks = [] } = task as { onFinished?: Hook[] };
  hooks.unshift(...hooks.splice(-1));
}

/** Has a hook run after those that `onTestFailed` has been given. To be called from a hook of `onTestFinished`. */
export function onTestFailedLast(task: RunnerTask, hook: Hook): void {
  // The option `sequence.hooks` decides which end of the list comes last, so the hook stands at both.
  let calls = 0;
  const onSecondCall: Hook = (context) => ++calls === 2 && hook(context);
  const test = task as { onFailed?: Hook[] };
  test.onFailed = [onSecondCall, ...(test.onFailed ?? []), onSecondCall];
}

/** Fails a test without throwing, which in a fixture's teardown would keep Vitest from tearing down the others. */
export function failTest({ result }: Readonly<RunnerTestCase>, error: unknown): void {
  if (!result) throw error;
  const { name, message, stack } = error as Error;
  result.state = 'fail';
  (result.errors ??= []).push({ name, message, stack });
}

/** Whether Vitest has collected the file's tests, and is running them. A hook that is added then is never run. */
export function isRunningTests(): boolean {
  const { current } = (Reflect.get(globalThis, '__vitest_worker__') ?? {}) as { current?: RunnerTask };
  return current?.result?.state === 'run';
}
