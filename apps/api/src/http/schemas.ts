import { Type, type Static, type TSchema, type TUnsafe } from 'typebox';

export const Id = Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1 });
export const Name = Type.String({ minLength: 1, maxLength: 200, pattern: '\\S' });
export const NoContent = Type.Null({ description: 'Done' });
export const ProjectParams = Type.Object({ projectId: Id });

/** In a reply. The serialiser writes a `Date` as RFC 3339 text. */
export const Time = Type.Unsafe<Date>({ type: 'string', format: 'date-time' });

/** A union would let the validator coerce null into the other type. */
export function Nullable<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema> | null> {
  return Type.Unsafe({ ...schema, type: [(schema as { type?: string }).type, 'null'] });
}

export function Choice<const Values extends readonly string[]>(values: Values): TUnsafe<Values[number]> {
  return Type.Unsafe({ type: 'string', enum: values });
}

/** Whatever JSON an SDK sent. */
export const AnyObject = Type.Unsafe<object>({ type: 'object', additionalProperties: true });
