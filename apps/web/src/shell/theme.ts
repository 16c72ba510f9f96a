import { oneOf } from '../search-params';

export type Theme = 'system' | 'light' | 'dark';

const STORAGE_KEY = 'errata.theme';

export function storedTheme(): Theme {
  return oneOf(['light', 'dark'], localStorage.getItem(STORAGE_KEY)) ?? 'system';
}

export function applyTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  localStorage.setItem(STORAGE_KEY, theme);
}
