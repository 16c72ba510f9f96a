import { Type } from 'typebox';
import { Nullable } from '../../http/schemas';

export const OrgParams = Type.Object({ slug: Type.String() });

const Quota = (description: string) => Nullable(Type.Integer({ minimum: 0, maximum: 1e15, description }));

export const Quotas = Type.Object({
  monthlyErrors: Quota('Errors in a calendar month (UTC); null for no quota'),
  monthlyLogs: Quota('Logs and spans in a calendar month (UTC); null for no quota'),
});
