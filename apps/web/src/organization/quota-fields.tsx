import type { ReactNode } from 'react';
import type { Organization } from '../api';
import { Input, type FormValues } from '../ui/form';

type Quotas = Pick<Organization, 'monthlyErrors' | 'monthlyLogs'>;

const QUOTA = { type: 'number', min: 0, placeholder: 'No quota' };

export function QuotaFields({ monthlyErrors, monthlyLogs }: Quotas): ReactNode {
  return (
    <div className="fields">
      <Input label="Errors a month" name="monthlyErrors" {...QUOTA} defaultValue={monthlyErrors ?? ''} />
      <Input label="Logs and spans a month" name="monthlyLogs" {...QUOTA} defaultValue={monthlyLogs ?? ''} />
    </div>
  );
}

export function readQuotas({ number }: FormValues): Quotas {
  return { monthlyErrors: number('monthlyErrors') ?? null, monthlyLogs: number('monthlyLogs') ?? null };
}
