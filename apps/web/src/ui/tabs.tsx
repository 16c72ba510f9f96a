import type { ReactNode } from 'react';

interface TabsProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value | undefined;
  onChange: (value: Value) => void;
}

export function Tabs<Value extends string>({ label, options, value, onChange }: TabsProps<Value>): ReactNode {
  return (
    <div className="tabs" role="group" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </div>
  );
}
