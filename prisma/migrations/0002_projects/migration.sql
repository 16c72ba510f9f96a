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
  flood_limit         integer,
  scrub_fields        text[] NOT NULL DEFAULT '{}',
  scrub_patterns      text[] NOT NULL DEFAULT '{}',
  maps_revision       integer NOT NULL DEFAULT 0,
  created_at          timestamptz(3) NOT NULL DEFAULT now(),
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
