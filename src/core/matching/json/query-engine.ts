import type { FilterFunction, JSONPathEnvironment, JSONPathQuery } from 'json-p3';
import { countCharacters } from '../../../platform/characters.js';
import { isStackOverflow } from '../../../platform/stack-overflow.js';
import { load } from '../../../platform/load.js';
import { MAX_DEPTH } from '../../../http/request/text-body.js';

let environment: JSONPathEnvironment | undefined;

export function parseQuery(path: string): JSONPathQuery {
  return (environment ??= newEnvironment()).compile(path);
}

/** The error to throw for one that the engine threw while it ran a path. */
export function explainOverflow(path: string, error: unknown): unknown {
  if (!isStackOverflow(error)) return error;
  return new Error(
    `The JSONPath '${path}' is past a limit of Node's stack: a query inside a filter may select about 100,000 values, ` +
      'and match() and search() may repeat a group some millions of times. Select the value, and give a predicate.',
    { cause: error },
  );
}

function newEnvironment(): JSONPathEnvironment {
  const { JSONPathEnvironment, jsonpath } = load('json-p3');
  const created = new JSONPathEnvironment({ maxRecursionDepth: MAX_DEPTH + 3 });
  const { functionRegister } = created;
  functionRegister.set('length', countingCharacters(functionRegister.get('length')!));
  functionRegister.set('match', passingOnOverflow(new jsonpath.functions.Match({ throwErrors: true })));
  functionRegister.set('search', passingOnOverflow(new jsonpath.functions.Search({ throwErrors: true })));
  return created;
}

/** The RFC counts a string's characters, and the engine its UTF-16 units. */
function countingCharacters(length: FilterFunction): FilterFunction {
  const { argTypes, returnType } = length;
  return {
    argTypes,
    returnType,
    call: (value) => (typeof value === 'string' ? countCharacters(value) : length.call(value)),
  };
}

/** By the RFC, a wrong pattern gives false. By default the engine also gives false when it runs out of stack. */
function passingOnOverflow(test: FilterFunction): FilterFunction {
  const { argTypes, returnType } = test;
  return {
    argTypes,
    returnType,
    call(text, pattern) {
      try {
        return typeof text === 'string' && test.call(text, pattern);
      } catch (error) {
        if (isStackOverflow(error)) throw error;
        return false;
      }
    },
  };
}
