CREATE TYPE role AS ENUM ('owner', 'admin', 'member', 'viewer');
CREATE TYPE scope AS ENUM ('read', 'write', 'releases');
CREATE TYPE issue_status AS ENUM ('unresolved', 'resolved', 'ignored');
CREATE TYPE level AS ENUM ('debug', 'info', 'warning', 'error', 'fatal');
CREATE TYPE alert_trigger AS ENUM ('new_issue', 'regression');
CREATE TYPE delivery_status AS ENUM ('pending', 'delivered', 'failed');

-- People and access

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

-- Projects

CREATE TABLE projects (
  id                serial PRIMARY KEY,
  organization_id   integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  slug              text NOT NULL,
  name              text NOT NULL,
  retention_days    integer NOT NULL DEFAULT 90,
  errors_per_second integer NOT NULL DEFAULT 10000,
  scrub_fields      text[] NOT NULL DEFAULT '{}',
  scrub_patterns    text[] NOT NULL DEFAULT '{}',
  maps_revision     integer NOT NULL DEFAULT 0,
  created_at        timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (organization_id, slug)
);

CREATE TABLE project_keys (
  id          serial PRIMARY KEY,
  project_id  integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  public_key  text NOT NULL UNIQUE,
  secret_hash text NOT NULL UNIQUE,
  created_at  timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON project_keys (project_id);

-- Issues and events

CREATE TABLE issues (
  id               serial PRIMARY KEY,
  project_id       integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  title            text NOT NULL,
  culprit          text NOT NULL,
  level            level NOT NULL,
  platform         text NOT NULL,
  status           issue_status NOT NULL DEFAULT 'unresolved',
  count            bigint NOT NULL DEFAULT 0,
  user_count       integer NOT NULL DEFAULT 0,
  first_seen       timestamptz(3) NOT NULL,
  last_seen        timestamptz(3) NOT NULL,
  first_release    text,
  last_release     text,
  last_received_at timestamptz(3) NOT NULL,
  resolved_at      timestamptz(3),
  regressed_at     timestamptz(3)
);
CREATE INDEX ON issues (project_id, last_seen, id);

CREATE TABLE fingerprints (
  project_id integer NOT NULL,
  hash       uuid NOT NULL,
  version    smallint NOT NULL,
  issue_id   integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  PRIMARY KEY (project_id, hash)
);
CREATE INDEX ON fingerprints (issue_id);

CREATE TABLE issue_users (
  issue_id  integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  user_hash bigint NOT NULL,
  count     bigint NOT NULL,
  PRIMARY KEY (issue_id, user_hash)
);

CREATE TABLE issue_hours (
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  hour     timestamptz(3) NOT NULL,
  count    bigint NOT NULL,
  PRIMARY KEY (issue_id, hour)
);

CREATE TABLE event_ids (
  project_id  integer NOT NULL,
  event_id    uuid NOT NULL,
  received_at timestamptz(3) NOT NULL,
  PRIMARY KEY (project_id, event_id)
);

CREATE TABLE events (
  project_id  integer NOT NULL,
  event_id    uuid NOT NULL,
  received_at timestamptz(3) NOT NULL,
  timestamp   timestamptz(3) NOT NULL,
  issue_id    integer NOT NULL,
  fingerprint uuid NOT NULL,
  user_hash   bigint,
  environment text NOT NULL,
  release     text,
  body        text NOT NULL,
  PRIMARY KEY (project_id, event_id, received_at)
) PARTITION BY RANGE (received_at);
CREATE INDEX ON events (issue_id, timestamp);

-- lz4 is several times as fast as the default compression, but not every build of Postgres has it.
DO $$ BEGIN
  ALTER TABLE events ALTER body SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN NULL;
END $$;

-- What became of everything that was sent

CREATE TABLE outcomes (
  project_id integer NOT NULL,
  hour       timestamptz(3) NOT NULL,
  signal     text NOT NULL,
  outcome    text NOT NULL,
  count      bigint NOT NULL,
  PRIMARY KEY (project_id, hour, signal, outcome)
);

CREATE TABLE receipts (
  id         uuid PRIMARY KEY,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE parked_items (
  id         serial PRIMARY KEY,
  stream     text NOT NULL,
  digest     text NOT NULL UNIQUE,
  project_id integer,
  payload    bytea NOT NULL,
  error      text NOT NULL,
  parked_at  timestamptz(3) NOT NULL DEFAULT now()
);

-- Releases

CREATE TABLE releases (
  id           serial PRIMARY KEY,
  project_id   integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  version      text NOT NULL,
  released_at  timestamptz(3),
  git_sha      text,
  git_ref      text,
  deploy_stage text,
  changelog    text,
  created_at   timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (project_id, version)
);

CREATE TABLE artifacts (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  release    text NOT NULL,
  dist       text NOT NULL DEFAULT '',
  path       text NOT NULL,
  sha256     text NOT NULL,
  size_bytes integer NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (project_id, release, dist, path)
);

-- Alerts

CREATE TABLE destinations (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name       text NOT NULL,
  target     jsonb NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON destinations (project_id);

CREATE TABLE alert_rules (
  id                 serial PRIMARY KEY,
  project_id         integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name               text NOT NULL,
  trigger            alert_trigger NOT NULL,
  destination_ids    integer[] NOT NULL,
  group_wait_seconds integer NOT NULL,
  created_at         timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON alert_rules (project_id);

CREATE TABLE notices (
  id         bigserial PRIMARY KEY,
  project_id integer NOT NULL,
  notice     jsonb NOT NULL
);

CREATE TABLE deliveries (
  id             serial PRIMARY KEY,
  rule_id        integer NOT NULL REFERENCES alert_rules ON DELETE CASCADE,
  destination_id integer NOT NULL REFERENCES destinations ON DELETE CASCADE,
  notices        jsonb NOT NULL,
  notice_count   integer NOT NULL,
  status         delivery_status NOT NULL DEFAULT 'pending',
  attempts       integer NOT NULL DEFAULT 0,
  last_error     text,
  due_at         timestamptz(3) NOT NULL,
  finished_at    timestamptz(3)
);
CREATE INDEX ON deliveries (rule_id, destination_id, id);
CREATE INDEX ON deliveries (status, id);
