// The types of what users may pass as a value to match.

/** A matcher such as `expect.any(String)`, from Vitest or Jest. */
export interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean;
}

/** What `anyOrder` gives. */
export interface AnyOrder extends AsymmetricMatcher {
  toAsymmetricMatcher(): string;
}

/** A schema of Zod, Valibot or another library that implements Standard Schema. */
export interface StandardSchema {
  readonly '~standard': { readonly validate: (value: unknown) => unknown };
}

/** What a header, query parameter, cookie, form field or text body is matched with. */
export type TextMatch =
  | string
  | number
  | bigint
  | boolean
  | RegExp
  | ((value: string) => boolean)
  | AsymmetricMatcher
  | StandardSchema;

/** What a query parameter or form field is matched with. An object stands for bracketed names. */
export type FieldMatch = TextMatch | readonly FieldMatch[] | { readonly [key: string]: FieldMatch };

// A method's type, so that a predicate may name the type it expects: `(qty: number) => qty > 0`.
type Predicate = { test(value: unknown): boolean }['test'];

/** What a JSON value is matched with. Matchers may stand at any depth. */
export type JSONMatch =
  | string
  | number
  | bigint
  | boolean
  | null
  | Predicate
  | readonly JSONMatch[]
  | { readonly [key: string]: JSONMatch }
  // Any object but a function: a RegExp, Date, matcher or schema, or data typed by an interface.
  | (object & { readonly [Symbol.hasInstance]?: never });

/** What the result of an XPath is matched with. A predicate gets a node's text, or a number or boolean. */
export type XMLMatch<Result> = Exclude<TextMatch, (value: string) => boolean> | ((value: Result) => boolean);

/** Named values: an object, or pairs such as `Headers`, `URLSearchParams` and `Map` give. */
export type Named<Value> = Readonly<Record<string, Value>> | Iterable<readonly [string, Value]>;

// TypeScript lets a type that was declared with `interface` stand for no `Record`. These check one member by member.

type NotIterable = object & { readonly [Symbol.iterator]?: never };

/** An object of the type `Shape`, if each of its members is a `Value`. */
export type Members<Shape, Value> = Shape & NotIterable & { readonly [Key in keyof Shape]: Value };

/** The type `Shape`, if it is a `FieldMatch` at every depth. */
export type Nested<Shape> = Shape extends FieldMatch
  ? Shape
  : Shape extends (...args: never[]) => unknown
    ? never
    : Shape extends object
      ? { readonly [Key in keyof Shape]: Nested<Shape[Key]> }
      : never;

/** An object of the type `Shape`, if each of its members is a `FieldMatch`. */
export type NestedMembers<Shape> = Shape & NotIterable & Nested<Shape>;
