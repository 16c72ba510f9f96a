import { useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Dialog } from './dialog';
import { Icon, type IconName } from './icon';

export interface Command {
  name: string;
  icon?: IconName;
  shortcut?: string;
  run: () => void;
}

interface PickerProps {
  label: string;
  commands: Command[];
  /** More commands, made from what has been typed. */
  about?: (typed: string) => Command[];
  onClose: () => void;
}

/** A list that typing narrows, and that the arrows and Enter choose from. */
export function Picker({ label, commands, about, onClose }: PickerProps): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState('');
  const [position, setPosition] = useState(0);
  const words = typed.toLowerCase().split(/\s+/);
  const matches = commands.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  const shown = [...matches, ...(typed.trim() && about ? about(typed.trim()) : [])];

  function choose(command: Command | undefined): void {
    if (!command) return;
    onClose();
    command.run();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const next = (position + step + shown.length) % shown.length || 0;
      setPosition(next);
      document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter') choose(shown[position]);
    else return;
    event.preventDefault();
  }

  return (
    <Dialog label={label} onClose={onClose}>
      <div className="picker">
        <input
          role="combobox"
          aria-label={label}
          aria-expanded
          aria-controls={id}
          aria-activedescendant={shown[position] && `${id}-${position}`}
          placeholder={`${label}…`}
          value={typed}
          onChange={({ target }) => (setTyped(target.value), setPosition(0))}
          onKeyDown={onKeyDown}
        />
        <ul id={id} role="listbox" aria-label={label} hidden={shown.length === 0}>
          {shown.map((command, index) => (
            <li
              key={index}
              id={`${id}-${index}`}
              role="option"
              className="menu-item"
              aria-selected={index === position}
              onClick={() => choose(command)}
            >
              {command.icon && <Icon name={command.icon} />}
              <span className="truncate">{command.name}</span>
              {command.shortcut && <kbd className="push">{command.shortcut}</kbd>}
            </li>
          ))}
        </ul>
        {shown.length === 0 && <p className="list-item soft">Nothing matches.</p>}
      </div>
    </Dialog>
  );
}

export function MenuItems({ commands }: { commands: Command[] }): ReactNode {
  return (
    <div>
      {commands.map(({ name, run }) => (
        <button key={name} className="menu-item" onClick={run}>
          {name}
        </button>
      ))}
    </div>
  );
}
