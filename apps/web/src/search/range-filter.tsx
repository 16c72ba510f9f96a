import { useState, type ReactNode } from 'react';
import { FormDialog } from '../ui/dialog';
import { Filter, Input } from '../ui/form';
import { formatShortMoment } from '../ui/format';

const PRESETS = {
  '-15m': 'Last 15 minutes',
  '-1h': 'Last hour',
  '-24h': 'Last 24 hours',
  '-7d': 'Last 7 days',
  '-30d': 'Last 30 days',
};

export interface Range {
  from: string | undefined;
  to: string | undefined;
}

interface RangeFilterProps extends Range {
  offersAll?: boolean;
  onChange: (range: Range) => void;
}

export function RangeFilter({ from = '', to, offersAll, onChange }: RangeFilterProps): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const isCustom = to !== undefined || (from !== '' && !(from in PRESETS));
  const options = {
    ...(offersAll && { '': 'Any time' }),
    ...PRESETS,
    ...(isCustom && { custom: `${describe(from || 'the start')} – ${describe(to ?? 'now')}` }),
    ask: 'Choose times…',
  };
  const instant = (local: string): string | undefined => (local ? new Date(local).toISOString() : undefined);

  return (
    <>
      <Filter
        label="Time"
        options={options}
        value={isCustom ? 'custom' : from}
        onChange={(choice) => (choice === 'ask' ? setAsking(true) : onChange({ from: choice, to: undefined }))}
      />
      {isAsking && (
        <FormDialog
          title="Choose times"
          verb="Apply"
          submit={async ({ text }) => onChange({ from: instant(text('from')), to: instant(text('to')) })}
          onClose={() => setAsking(false)}
        >
          <div className="fields">
            <Input label="From" name="from" type="datetime-local" required />
            <Input label="To" name="to" type="datetime-local" hint="Leave it empty for now." />
          </div>
        </FormDialog>
      )}
    </>
  );
}

function describe(time: string): string {
  return /^\d{4}-/.test(time) && Date.parse(time) ? formatShortMoment(time) : time;
}
