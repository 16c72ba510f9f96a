import { useQuery, useSuspenseQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, meQuery, signInOptionsQuery } from '../api';
import { useAction } from '../ui/action';
import { DialogButton } from '../ui/dialog';
import { Item } from '../ui/list';

/** Nothing unless the server has a provider, or the account still has one. */
export function SsoConnection(): ReactNode {
  const { hasPassword, ssoIssuers } = useSuspenseQuery(meQuery).data;
  const options = useQuery(signInOptionsQuery).data;
  const { run, isPending } = useAction();
  const isConnected = ssoIssuers.length > 0;
  if (!options?.sso && !isConnected) return null;

  const connect = async (): Promise<void> => location.assign((await unwrap(api.POST('/api/v1/me/sso'))).url);
  const name = (
    <>
      <strong>Single sign-on</strong>
      <span className="badge">{isConnected ? 'Connected' : 'Not connected'}</span>
    </>
  );
  const about = isConnected
    ? `Through ${ssoIssuers.join(', ')}${hasPassword ? '' : '. It is your only way to sign in.'}`
    : `Connect ${options?.ssoName} to sign in with it, whatever your email is there.`;

  return (
    <Item name={name} about={about}>
      {options?.sso && (
        <button className={isConnected ? 'button quiet' : 'button'} disabled={isPending} onClick={() => run(connect)}>
          {isConnected ? 'Connect another' : 'Connect'}
        </button>
      )}
      {isConnected && hasPassword && (
        <DialogButton
          label="Disconnect"
          title="Disconnect single sign-on"
          verb="Disconnect"
          submit={() => unwrap(api.DELETE('/api/v1/me/sso'))}
        >
          <p>You will sign in with your password.</p>
        </DialogButton>
      )}
    </Item>
  );
}
