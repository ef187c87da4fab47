import { refuseExtra, requireString } from '../../platform/arguments.js';
import { readForm } from '../../request/form-body.js';
import type { Condition } from '../condition.js';
import { expectTextOrList, namedValue, type Source } from '../named-values.js';

const FORM: Source = { kind: 'form', readsBody: true, fields: (request) => request.read(readForm) };

export function formField(name: unknown, given: readonly unknown[]): Condition {
  const subject = requireString('withFormData: the name of a field', name);
  refuseExtra('withFormData', given.slice(1), 'Put several values in an array; for a file, use withFile.');
  return namedValue(FORM, subject, expectTextOrList(`withFormData('${subject}'): the value`, given));
}
