import { useId, type ComponentProps, type ReactNode } from 'react';

export interface FormValues {
  text: (name: string) => string;
  all: (name: string) => string[];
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
        const data = new FormData(event.currentTarget);
        const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
        onSubmit({ all, text: (name) => all(name)[0] ?? '' });
      }}
    />
  );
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
