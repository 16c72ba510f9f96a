import { useId, type ComponentProps, type ReactNode } from 'react';

export interface FormValues {
  text: (name: string) => string;
  all: (name: string) => string[];
  /** Nothing for a field that was left empty. */
  number: (name: string) => number | undefined;
  file: (name: string) => File | undefined;
}

interface FormProps {
  className?: string;
  onSubmit: (values: FormValues) => void;
  onChange?: () => void;
  children: ReactNode;
}

/** The browser holds and validates the values; they are read once, on submit. */
export function Form({ className = 'column', onSubmit, ...rest }: FormProps): ReactNode {
  return (
    <form
      {...rest}
      className={className}
      onSubmit={(event) => {
        event.preventDefault();
        // React would carry it on from a dialog to the form that opened it.
        event.stopPropagation();
        onSubmit(valuesOf(event.currentTarget));
      }}
    />
  );
}

export function valuesOf(form: HTMLFormElement): FormValues {
  const data = new FormData(form);
  const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
  return {
    all,
    text: (name) => all(name)[0] ?? '',
    number: (name) => (all(name)[0] ? Number(all(name)[0]) : undefined),
    file: (name) => data.getAll(name).find((value) => value instanceof File),
  };
}

interface Labelled {
  label: string;
  hint?: string;
}

type ControlProps = { id: string; 'aria-describedby'?: string };

function Field({ label, hint, children }: Labelled & { children: (props: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && (
        <p id={`${id}-hint`} className="soft small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function Input({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return <Field {...{ label, hint }}>{(props) => <input className="input" {...props} {...input} />}</Field>;
}

export function Select({ label, hint, ...select }: Labelled & ComponentProps<'select'>): ReactNode {
  return <Field {...{ label, hint }}>{(props) => <select className="input" {...props} {...select} />}</Field>;
}

export function TextArea({ label, hint, ...area }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Field {...{ label, hint }}>
      {(props) => <textarea className="input mono" rows={3} spellCheck={false} {...props} {...area} />}
    </Field>
  );
}

export function Checkbox({ children, ...input }: ComponentProps<'input'>): ReactNode {
  return (
    <label className="row">
      <input type="checkbox" {...input} />
      <span>{children}</span>
    </label>
  );
}

export function Options({ names }: { names: Record<string, string> }): ReactNode {
  return Object.entries(names).map(([value, name]) => (
    <option key={value} value={value}>
      {name}
    </option>
  ));
}

interface FilterProps {
  label: string;
  options: Record<string, string>;
  value: string;
  onChange: (value: string) => void;
}

/** A choice that takes effect at once. */
export function Filter({ label, options, value, onChange }: FilterProps): ReactNode {
  return (
    <select className="input filter" aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      <Options names={options} />
    </select>
  );
}
