import './toast.css';
import { createContext, use, useEffect, useState, type ReactNode } from 'react';

const SHOWN_MS = 8000;

interface Toast {
  message: string;
  undo?: () => void;
}

const ShowToast = createContext<(toast: Toast) => void>(() => {});

export function useToast(): (toast: Toast) => void {
  return use(ShowToast);
}

export function Toasts({ children }: { children: ReactNode }): ReactNode {
  const [toast, setToast] = useState<Toast>();

  useEffect(() => {
    const timer = setTimeout(() => setToast(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  function undo(): void {
    setToast(undefined);
    toast?.undo?.();
  }

  return (
    <ShowToast value={setToast}>
      {children}
      <div role="status">
        {toast && (
          <div className="toast row">
            {toast.message}
            {toast.undo && (
              <button className="button" onClick={undo}>
                Undo
              </button>
            )}
          </div>
        )}
      </div>
    </ShowToast>
  );
}
