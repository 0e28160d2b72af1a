/**
 * What a key that is marked `secret` holds:
 * - `password`: nothing but the secret.
 * - `address`: a URL or a connection string, which may have a password in it.
 * - `server`: `[scheme://][user:password@]host…` and nothing else, so its password is found without a scheme too.
 * - `dsn`: where an SQL database is, as a URL, as `keyword=value` pairs or as `user:password@tcp(host)/name`.
 * - `privateKey`: a key in PEM, or the path of one, which is no secret.
 * - `headers`: a mapping of headers, whose `Authorization` is the secret.
 */
export type SecretKind = 'password' | 'address' | 'server' | 'dsn' | 'privateKey' | 'headers';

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
  /** Marks the path of something that must exist, or a glob for it. In `defaults` it is relative to the file that holds them. */
  readonly isPath?: boolean | 'or glob';
  /** Marks the path of a file that the step writes, which `krait check` then does not insist on in later steps. */
  readonly isWrittenPath?: boolean;
  /** Marks a mapping of which `inspect` gets the keys that are known, even if others are not. */
  readonly isInspectedInParts?: boolean;
  /** Marks JSON data, in which a value that is one template keeps its type even in quotes. */
  readonly isData?: boolean;
  /** Marks a text in another program's template language, whose `{{ }}` Krait leaves alone. */
  readonly isVerbatim?: boolean;
  /** Other spellings of a key. */
  readonly aliases?: readonly string[];
  /**
   * Marks a key that holds a secret, at any depth of the input. On a list, the mark holds for each item.
   * The runner hides the secret before it calls `run`, so an executor need not call `hide` for a marked key.
   * It calls `hide` only for what the runner cannot see, such as a password from a file or the environment.
   */
  readonly secret?: SecretKind;
  /** On a `secret` that most steps of the type lack: it alone does not make a run search its variables for passwords. */
  readonly isSeldomSet?: boolean;
  /** Marks the `auth` of HTTP. It replaces that of `defaults` whole, and may name the signers of plugins. */
  readonly isAuth?: boolean;
  readonly [keyword: string]: unknown;
}
