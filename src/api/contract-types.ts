// What `openapi-typescript` writes, turned into the arguments of stubs. With no types given, everything is as loose as JavaScript.

type IsNever<T> = [T] extends [never] ? true : false;
type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace' | 'query';
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type PathValue = string | number | bigint | boolean;
/** Any gateway may give these, so a contract allows them too. */
type Outage = 429 | 500 | 502 | 503 | 504;

type Targets<Paths> = {
  [Path in keyof Paths & string]: {
    [M in keyof Paths[Path] & Method]-?: IsNever<NonNullable<Paths[Path][M]>> extends true
      ? never
      : `${Uppercase<M>} ${Path}`;
  }[keyof Paths[Path] & Method];
}[keyof Paths & string];

/** An `operationId`, or such as `'GET /orders/{id}'`. */
export type OperationName<Paths, Operations> = unknown extends Paths
  ? string
  : Targets<Paths> | (string extends keyof Operations ? never : keyof Operations & string);

type At<Owner, Key> = Key extends keyof Owner ? NonNullable<Owner[Key]> : unknown;

export type OperationOf<Paths, Operations, Name> = Name extends `${infer M} /${infer Path}`
  ? At<At<Paths, `/${Path}`>, Lowercase<M>>
  : At<Operations, Name>;

type ValueInPath<T> = string extends T ? string | number | bigint : number extends T ? number | bigint : T;
type SomeOf<Params> =
  IsNever<Params> extends true
    ? Record<string, never>
    : { readonly [Name in keyof Params]?: ValueInPath<Params[Name]> };

export type PathParamsOf<Operation> = unknown extends Operation
  ? Readonly<Record<string, PathValue>>
  : SomeOf<At<At<Operation, 'parameters'>, 'path'>>;

export type ResponsesOf<Operation> = At<Operation, 'responses'>;

type NumberIn<Text> = Text extends `${infer N extends number}` ? N : never;
type StatusesUnder<Key> = Key extends number
  ? Key
  : Key extends `${infer Class}${'XX' | 'xx'}`
    ? NumberIn<`${Class}${Digit}${Digit}`>
    : Key extends 'default'
      ? number
      : NumberIn<Key>;

export type StatusOf<Responses> = unknown extends Responses
  ? number
  : StatusesUnder<keyof Responses> | Outage;

/** The status of a response that names none. */
export type FirstSuccess<Responses, Candidates = [200, 201, 202, 203, 204, 206]> = Candidates extends [
  infer First,
  ...infer Rest,
]
  ? First extends keyof Responses
    ? First
    : FirstSuccess<Responses, Rest>
  : 200;

type KeyFor<Responses, Status extends number> = Status extends keyof Responses
  ? Status
  : `${Status}` extends `${infer Class}${Digit}${Digit}`
    ? `${Class}XX` extends keyof Responses
      ? `${Class}XX`
      : Status extends Outage
        ? 'outage'
        : 'default'
    : keyof Responses;

type JSONIn<Response> = unknown extends Response
  ? unknown
  : Response extends { content: infer Content }
    ? Content[keyof Content & (`${string}json${string}` | '*/*')]
    : never;

/** What `withJSON` takes for a status. */
export type BodyOf<Responses, Status extends number> = unknown extends Responses
  ? unknown
  : Sendable<JSONIn<At<Responses, KeyFor<Responses, Status>>>>;

type IsWriteOnly<T> =
  IsNever<NonNullable<T>> extends true
    ? false
    : NonNullable<T> extends { readonly $write: unknown }
      ? true
      : false;

/** JSON takes a `Date` for a string, and a bigint for a number. `$read` and `$write` come from `--read-write-markers`. */
type Sendable<T> = unknown extends T
  ? unknown
  : T extends string
    ? string extends T
      ? string | Date
      : T
    : T extends number
      ? number extends T
        ? number | bigint
        : T
      : T extends { readonly $read: infer Value }
        ? Sendable<Value>
        : T extends readonly unknown[]
          ? Readonly<{ [Index in keyof T]: Sendable<T[Index]> }>
          : T extends object
            ? {
                readonly [Key in keyof T as IsWriteOnly<T[Key]> extends true ? never : Key]: Sendable<T[Key]>;
              }
            : T;

/** Any part of a body, at any depth. */
export type Overrides<Body> = unknown extends Body
  ? unknown
  : Body extends Date
    ? Body
    : Body extends readonly (infer Item)[]
      ? readonly Overrides<Item>[]
      : Body extends object
        ? { readonly [Key in keyof Body]?: Overrides<Body[Key]> }
        : Body;
