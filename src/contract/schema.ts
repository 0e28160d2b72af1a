export type SecretKind = 'password' | 'address';

type SchemaType = 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'null';

/** A JSON Schema. It validates a step's input, spells its keys and documents them. */
export interface Schema {
  readonly type?: SchemaType | readonly SchemaType[];
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly enum?: readonly string[];
  /** Marks a key that names a file with templates in it, unless the step also sets `preserve_` and that key. */
  readonly namesTemplateFile?: boolean;
  /** Marks the path of something that must exist. In `defaults` it is relative to the file that holds them. */
  readonly isPath?: boolean;
  /** Marks JSON data, in which a value that is one template keeps its type even in quotes. */
  readonly isData?: boolean;
  /** Marks a text in another program's template language, whose `{{ }}` Krait leaves alone. */
  readonly isVerbatim?: boolean;
  /** Other spellings of a key. */
  readonly aliases?: readonly string[];
  /** Marks a key whose value is a password, or an address that may hold one. Either way the password is hidden. */
  readonly secret?: SecretKind;
  readonly [keyword: string]: unknown;
}
