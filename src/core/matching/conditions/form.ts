import { refuseExtra, requireString } from '../../../platform/arguments.js';
import { codingFaultOfField, type Form, readForm } from '../../../http/request/form-body.js';
import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { isMultipart } from '../../../http/request/multipart.js';
import type { Reading, RequestRecord } from '../../../http/request/request-record.js';
import { contentTypeOf } from '../../../http/request/text-body.js';
import { type Condition, doubted } from '../condition.js';
import { maySpell } from '../name-spellings.js';
import type { Source } from '../named-values.js';
import { nestedField, noField, onlyFields } from '../nested-fields.js';

const FORM: Source = { kind: 'form', readsBody: true, fields: (request) => request.read(readForm) };

/** Any text can be split like a form, so to say what a form lacks, the body has to be one. */
const TRUE_FORM: Source = { ...FORM, fields: trueForm };

export function formField(name: unknown, given: readonly unknown[]): Condition {
  const subject = requireString('withFormData: the name of a field', name);
  refuseExtra('withFormData', given.slice(1), 'Put several values in an array; for a file, use withFile.');
  const condition = doubtingCodedFields(nestedField(FORM, 'withFormData', subject, given));
  return {
    ...condition,
    check(request, mode, params) {
      const mismatches = condition.check(request, mode, params);
      if (mode !== 'explain' || mismatches.length === 0 || mismatches[0]!.undecided) return mismatches;
      const { cause } = trueForm(request);
      return cause === undefined || mismatches[0]!.received
        ? mismatches
        : [{ at: subject, expected: condition.expected, cause }];
    },
  };
}

export function onlyFormFields(values: unknown, extra: readonly unknown[]): Condition[] {
  refuseExtra('withOnlyFormData', extra);
  return onlyFields(TRUE_FORM, 'withOnlyFormData', values).map(doubtingCodedFields);
}

export function noFormField(name: unknown, extra: readonly unknown[]): Condition {
  const subject = requireString('withoutFormData: the name of a field', name);
  refuseExtra('withoutFormData', extra, 'To rule out one value, give withFormData a predicate.');
  return noField(TRUE_FORM, subject);
}

function doubtingCodedFields(condition: Condition): Condition {
  if (!condition.expected) return condition;
  const isMeant = (name: string): boolean => name === condition.subject || maySpell(name, condition.subject);
  return {
    ...condition,
    check: (request, mode, params) =>
      doubted(condition.check(request, mode, params), codingFaultOfField(request, isMeant)),
  };
}

function trueForm(request: RequestRecord): Reading<Form> {
  const form = request.read(readForm);
  if (form.cause !== undefined || request.body.length === 0 || isMultipart(request)) return form;
  const type = mediaTypeOf(contentTypeOf(request));
  const start = request.body.toString('latin1', 0, 1000);
  // curl labels any body a form, and fetch any string text.
  const isForm =
    type === 'application/x-www-form-urlencoded'
      ? !/^\s*[{[<]/.test(start)
      : (type === '' || type === 'text/plain') && /^[^\s{[<"=][^\s=]*=/.test(start);
  if (isForm) return form;
  const isJSON = /^\s*[{[]/.test(start);
  return { cause: `the body is no form${isJSON ? '; it looks like JSON, which withJSON reads' : ''}` };
}
