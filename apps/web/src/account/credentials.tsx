import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { signInOptionsQuery } from '../api';
import { stringifySearch } from '../search-params';
import { Input } from '../ui/form';

export function NewPassword({ label = 'Password' }: { label?: string }): ReactNode {
  return (
    <Input
      label={label}
      hint="At least 10 characters."
      name="password"
      type="password"
      autoComplete="new-password"
      minLength={10}
      maxLength={1024}
      required
    />
  );
}

/** Nothing unless the server has a provider. */
export function SingleSignOn(flow: { next?: string; invitation?: string }): ReactNode {
  const options = useQuery(signInOptionsQuery).data;
  if (!options?.sso) return null;
  return (
    <a className="button" href={`/api/v1/sso/start${stringifySearch(flow)}`}>
      Continue with {options.ssoName ?? 'single sign-on'}
    </a>
  );
}
