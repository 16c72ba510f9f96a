import type { Configuration } from 'openid-client';
import type { Settings } from '@errata/service';

const TIMEOUT_SECONDS = 10;

/** What the browser holds between leaving for the provider and coming back. */
export interface Checks {
  state: string;
  nonce: string;
  verifier: string;
}

export interface Claims {
  issuer: string;
  subject: string;
  /** Absent unless the provider vouches for it. */
  verifiedEmail?: string;
}

/** The authorisation code flow, with PKCE. The provider is first asked when someone signs in. */
export class OidcProvider {
  private discovered?: Configuration;

  constructor(
    private readonly settings: NonNullable<Settings['oidc']>,
    private readonly redirectUri: string,
  ) {}

  async begin(): Promise<{ url: string; checks: Checks }> {
    const oidc = await import('openid-client');
    const checks = { state: oidc.randomState(), nonce: oidc.randomNonce(), verifier: oidc.randomPKCECodeVerifier() };
    const url = oidc.buildAuthorizationUrl(await this.configuration(), {
      redirect_uri: this.redirectUri,
      scope: 'openid email',
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, checks };
  }

  async finish(search: string, { state, nonce, verifier }: Checks): Promise<Claims> {
    const oidc = await import('openid-client');
    const configuration = await this.configuration();
    const tokens = await oidc.authorizationCodeGrant(configuration, new URL(this.redirectUri + search), {
      expectedState: state,
      expectedNonce: nonce,
      pkceCodeVerifier: verifier,
    });
    const idToken = tokens.claims();
    if (!idToken) throw new Error('The provider sent no ID token');
    const { email, email_verified: isVerified } =
      'email_verified' in idToken || !configuration.serverMetadata().userinfo_endpoint
        ? idToken
        : await oidc.fetchUserInfo(configuration, tokens.access_token, idToken.sub);
    // Amazon Cognito sends the flag as text.
    const isUsable = typeof email === 'string' && (isVerified === true || isVerified === 'true');
    return { issuer: idToken.iss, subject: idToken.sub, verifiedEmail: isUsable ? email : undefined };
  }

  private async configuration(): Promise<Configuration> {
    const oidc = await import('openid-client');
    const { clientId, clientSecret } = this.settings;
    const issuer = new URL(this.settings.issuer);
    // The settings allow plain HTTP only on loopback.
    const execute = issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : [];
    return (this.discovered ??= await oidc.discovery(issuer, clientId, {}, oidc.ClientSecretBasic(clientSecret), {
      execute,
      timeout: TIMEOUT_SECONDS,
    }));
  }
}
