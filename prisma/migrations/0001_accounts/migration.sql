CREATE TYPE role AS ENUM ('owner', 'admin', 'member', 'viewer');
CREATE TYPE scope AS ENUM ('read', 'write', 'releases');

CREATE TABLE users (
  id            serial PRIMARY KEY,
  email         text NOT NULL UNIQUE,
  password_hash text NOT NULL,
  created_at    timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE organizations (
  id         serial PRIMARY KEY,
  slug       text NOT NULL UNIQUE,
  name       text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE memberships (
  organization_id integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  user_id         integer NOT NULL REFERENCES users ON DELETE CASCADE,
  role            role NOT NULL,
  PRIMARY KEY (user_id, organization_id)
);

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
