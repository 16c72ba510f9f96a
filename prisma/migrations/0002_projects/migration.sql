CREATE TABLE projects (
  id                  serial PRIMARY KEY,
  organization_id     integer NOT NULL REFERENCES organizations ON DELETE CASCADE,
  slug                text NOT NULL,
  name                text NOT NULL,
  retention_days      integer NOT NULL DEFAULT 90,
  errors_per_second   integer NOT NULL DEFAULT 10000,
  logs_per_second     integer NOT NULL DEFAULT 200000,
  log_sampling        jsonb NOT NULL DEFAULT '{}',
  log_hot_hours       integer NOT NULL DEFAULT 24,
  log_warm_days       integer NOT NULL DEFAULT 7,
  log_retention_days  integer NOT NULL DEFAULT 30,
  log_retention_rules jsonb NOT NULL DEFAULT '[]',
  monthly_errors      double precision,
  monthly_logs        double precision,
  flood_limit         integer,
  scrub_fields        text[] NOT NULL DEFAULT '{}',
  scrub_patterns      text[] NOT NULL DEFAULT '{}',
  maps_revision       integer NOT NULL DEFAULT 0,
  created_at          timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (organization_id, slug)
);

CREATE TABLE project_keys (
  id                serial PRIMARY KEY,
  project_id        integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name              text NOT NULL DEFAULT 'Default',
  public_key        text NOT NULL UNIQUE,
  secret_hash       text NOT NULL UNIQUE,
  allowed_origins   text[] NOT NULL DEFAULT '{}',
  errors_per_second integer,
  logs_per_second   integer,
  created_at        timestamptz(3) NOT NULL DEFAULT now(),
  expires_at        timestamptz(3)
);
CREATE INDEX ON project_keys (project_id);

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
CREATE INDEX ON receipts (created_at);

CREATE TABLE parked_items (
  id         serial PRIMARY KEY,
  stream     text NOT NULL,
  digest     text NOT NULL UNIQUE,
  project_id integer,
  payload    bytea NOT NULL,
  error      text NOT NULL,
  parked_at  timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE project_deletions (
  project_id   integer PRIMARY KEY,
  blobs        text[] NOT NULL,
  uploads      text[] NOT NULL,
  requested_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE erasures (
  id           serial PRIMARY KEY,
  project_id   integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  end_user_id  text,
  user_hash    bigint NOT NULL,
  events       integer NOT NULL DEFAULT 0,
  logs         integer NOT NULL DEFAULT 0,
  spans        integer NOT NULL DEFAULT 0,
  requested_at timestamptz(3) NOT NULL,
  finished_at  timestamptz(3)
);
CREATE INDEX ON erasures (project_id, requested_at);
