CREATE TYPE role AS ENUM ('owner', 'admin', 'member', 'viewer');
CREATE TYPE scope AS ENUM ('read', 'write', 'releases');

CREATE TABLE users (
  id            serial PRIMARY KEY,
  email         text NOT NULL UNIQUE,
  password_hash text,
  is_verified   boolean NOT NULL DEFAULT false,
  created_at    timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE organizations (
  id             serial PRIMARY KEY,
  slug           text NOT NULL UNIQUE,
  name           text NOT NULL,
  monthly_errors double precision,
  monthly_logs   double precision,
  created_at     timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE memberships (
  organization_id integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  user_id         integer NOT NULL REFERENCES users ON DELETE CASCADE,
  role            role NOT NULL,
  PRIMARY KEY (user_id, organization_id)
);
CREATE INDEX ON memberships (organization_id);

CREATE TABLE sessions (
  hash       text PRIMARY KEY,
  user_id    integer NOT NULL REFERENCES users ON DELETE CASCADE,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE tokens (
  id           serial PRIMARY KEY,
  user_id      integer NOT NULL REFERENCES users ON DELETE CASCADE,
  name         text NOT NULL,
  prefix       text NOT NULL,
  hash         text NOT NULL UNIQUE,
  scopes       scope[] NOT NULL,
  created_at   timestamptz(3) NOT NULL DEFAULT now(),
  expires_at   timestamptz(3) NOT NULL,
  last_used_at timestamptz(3)
);
CREATE INDEX ON tokens (user_id);

CREATE TABLE instance_secrets (
  name  text PRIMARY KEY,
  value text NOT NULL
);

CREATE TABLE device_logins (
  device_hash text PRIMARY KEY,
  user_code   text NOT NULL UNIQUE,
  client_name text NOT NULL,
  expires_at  timestamptz(3) NOT NULL,
  approved    boolean,
  user_id     integer REFERENCES users ON DELETE CASCADE
);

CREATE TABLE invitations (
  id              serial PRIMARY KEY,
  organization_id integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  inviter_id      integer NOT NULL REFERENCES users ON DELETE CASCADE,
  hash            text NOT NULL UNIQUE,
  email           text,
  role            role NOT NULL,
  is_mailed       boolean NOT NULL DEFAULT false,
  created_at      timestamptz(3) NOT NULL DEFAULT now(),
  expires_at      timestamptz(3) NOT NULL
);
CREATE INDEX ON invitations (organization_id);

CREATE TABLE password_resets (
  hash       text PRIMARY KEY,
  user_id    integer NOT NULL REFERENCES users ON DELETE CASCADE,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE identities (
  issuer  text NOT NULL,
  subject text NOT NULL,
  user_id integer NOT NULL REFERENCES users ON DELETE CASCADE,
  PRIMARY KEY (issuer, subject)
);

CREATE TABLE quota_warnings (
  organization_id integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  quota           text NOT NULL,
  month           timestamptz(3) NOT NULL,
  PRIMARY KEY (organization_id, quota, month)
);

CREATE TABLE audit_entries (
  id              serial PRIMARY KEY,
  organization_id integer REFERENCES organizations ON DELETE CASCADE,
  user_id         integer,
  actor           text NOT NULL,
  credential      text NOT NULL,
  address         text,
  action          text NOT NULL,
  route           text NOT NULL,
  target          jsonb NOT NULL,
  fields          jsonb NOT NULL,
  is_immutable    boolean NOT NULL DEFAULT false,
  created_at      timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON audit_entries (organization_id, id);
CREATE INDEX ON audit_entries (user_id, id) WHERE organization_id IS NULL;

-- An immutable entry leaves only together with its organisation.
CREATE FUNCTION protect_audit_entries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    IF NOT EXISTS (SELECT FROM audit_entries WHERE is_immutable) THEN RETURN NULL; END IF;
  ELSIF TG_OP = 'DELETE' THEN
    IF NOT EXISTS (SELECT FROM organizations WHERE id = OLD.organization_id) THEN RETURN OLD; END IF;
  END IF;
  RAISE EXCEPTION 'The audit log is append-only';
END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON audit_entries
  FOR EACH ROW WHEN (OLD.is_immutable) EXECUTE FUNCTION protect_audit_entries();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON audit_entries EXECUTE FUNCTION protect_audit_entries();
