import './menu.css';
import { useEffect, useRef, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';

interface MenuProps {
  label: string;
  className?: string;
  /** The classes of the button. */
  look?: string;
  face: ReactNode;
  children: ReactNode;
}

/** A button that discloses a panel, which closes on Escape, on a choice, and on attention going elsewhere. */
export function Menu({ label, className = 'dropdown', look = 'button', face, children }: MenuProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const whole = useRef<HTMLDivElement>(null);
  const button = useRef<HTMLButtonElement>(null);

  useEffect(() => {
    const listening = new AbortController();
    const closeIfOutside = ({ target }: Event): void => {
      if (!whole.current?.contains(target as Node)) setOpen(false);
    };
    for (const type of ['pointerdown', 'focusin']) document.addEventListener(type, closeIfOutside, listening);
    return () => listening.abort();
  }, []);

  function closeOnEscape({ key }: KeyboardEvent): void {
    if (key !== 'Escape') return;
    setOpen(false);
    button.current?.focus();
  }

  function closeOnChoice({ target }: MouseEvent): void {
    if ((target as Element).closest('.menu-item')) setOpen(false);
  }

  return (
    <div ref={whole} className={`menu ${className}`} onKeyDown={closeOnEscape}>
      <button ref={button} className={look} aria-label={label} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {face}
      </button>
      {isOpen && (
        <div className="menu-panel divided" onClick={closeOnChoice}>
          {children}
        </div>
      )}
    </div>
  );
}
