CREATE TYPE issue_status AS ENUM ('unresolved', 'resolved', 'ignored');
CREATE TYPE level AS ENUM ('debug', 'info', 'warning', 'error', 'fatal');
CREATE TYPE retirement AS ENUM ('merged', 'deleted');
CREATE TYPE regrouping_cause AS ENUM ('maps', 'rules', 'merge', 'unmerge', 'delete');

CREATE TABLE issues (
  id                 serial PRIMARY KEY,
  project_id         integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  title              text NOT NULL,
  culprit            text NOT NULL,
  level              level NOT NULL,
  platform           text NOT NULL,
  status             issue_status NOT NULL DEFAULT 'unresolved',
  count              bigint NOT NULL DEFAULT 0,
  user_count         integer NOT NULL DEFAULT 0,
  first_seen         timestamptz(3) NOT NULL,
  last_seen          timestamptz(3) NOT NULL,
  first_release      text,
  last_release       text,
  last_received_at   timestamptz(3) NOT NULL,
  decided_at         timestamptz(3),
  resolved_at        timestamptz(3),
  resolution         jsonb,
  regressed_at       timestamptz(3),
  escalated_at       timestamptz(3),
  ignored_until      timestamptz(3),
  ignore_events_left integer,
  ignore_users_left  integer,
  assignee_id        integer REFERENCES users ON DELETE SET NULL,
  was_merged         boolean NOT NULL DEFAULT false,
  retired            retirement
);
CREATE INDEX ON issues (project_id, status, last_seen, id);
CREATE INDEX ON issues (project_id, status, first_seen, id);
CREATE INDEX ON issues (project_id, status, count, id);
CREATE INDEX ON issues (project_id, status, user_count, id);
CREATE INDEX ON issues (assignee_id) WHERE assignee_id IS NOT NULL;
CREATE INDEX ON issues (ignored_until) WHERE ignored_until IS NOT NULL;

CREATE TABLE fingerprints (
  project_id integer NOT NULL,
  hash       uuid NOT NULL,
  version    smallint NOT NULL,
  issue_id   integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  title      text NOT NULL DEFAULT '',
  culprit    text NOT NULL DEFAULT '',
  PRIMARY KEY (project_id, hash)
);
CREATE INDEX ON fingerprints (issue_id);

CREATE TABLE issue_redirects (
  id       integer PRIMARY KEY,
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE
);
CREATE INDEX ON issue_redirects (issue_id);

CREATE TABLE issue_activities (
  id         serial PRIMARY KEY,
  issue_id   integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  user_id    integer REFERENCES users ON DELETE SET NULL,
  activity   jsonb NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON issue_activities (issue_id, id);

CREATE TABLE issue_variants (
  issue_id         integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  fingerprint      uuid NOT NULL,
  environment      text NOT NULL,
  release          text NOT NULL,
  count            bigint NOT NULL,
  last_received_at timestamptz(3) NOT NULL,
  PRIMARY KEY (issue_id, fingerprint, environment, release)
);

CREATE TABLE issue_traits (
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  trait    bigint NOT NULL,
  PRIMARY KEY (issue_id, trait)
);
CREATE INDEX ON issue_traits (trait, issue_id);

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
  level       level NOT NULL DEFAULT 'error',
  user_hash   bigint,
  map_need    bigint,
  stand_in    uuid,
  environment text NOT NULL,
  release     text,
  trace_id    text,
  body        text,
  PRIMARY KEY (project_id, event_id, received_at)
) PARTITION BY RANGE (received_at);
CREATE INDEX ON events (issue_id, timestamp);
CREATE INDEX ON events (project_id, trace_id) WHERE trace_id IS NOT NULL;
CREATE INDEX ON events (map_need, received_at) WHERE map_need IS NOT NULL;

-- lz4 is several times as fast as the default compression, but not every build of Postgres has it.
DO $$ BEGIN
  ALTER TABLE events ALTER body SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN NULL;
END $$;

CREATE TABLE seen_names (
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  kind       text NOT NULL,
  name       text NOT NULL,
  first_seen timestamptz(3) NOT NULL,
  PRIMARY KEY (project_id, kind, name)
);

CREATE TABLE flood_counts (
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  hour     timestamptz(3) NOT NULL,
  count    integer NOT NULL,
  PRIMARY KEY (issue_id, hour)
);

CREATE TABLE flood_samples (
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  hour     timestamptz(3) NOT NULL,
  kind     bigint NOT NULL,
  event_id uuid NOT NULL,
  PRIMARY KEY (issue_id, hour, kind)
);

CREATE TABLE map_needs (
  id               bigint PRIMARY KEY,
  project_id       integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  release          text,
  debug_ids        text[] NOT NULL,
  checked_revision integer NOT NULL,
  lowest_revision  integer NOT NULL,
  behind_since     timestamptz(3)
);
CREATE INDEX ON map_needs (project_id, lowest_revision);

CREATE TABLE grouping_rules (
  project_id integer PRIMARY KEY REFERENCES projects ON DELETE CASCADE,
  revision   integer NOT NULL,
  rules      jsonb NOT NULL,
  previous   jsonb NOT NULL
);

CREATE TABLE regroupings (
  id          serial PRIMARY KEY,
  project_id  integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  cause       regrouping_cause NOT NULL,
  issue_ids   integer[] NOT NULL,
  lanes       jsonb NOT NULL,
  steps       integer NOT NULL DEFAULT 0,
  total       integer,
  scanned     integer NOT NULL DEFAULT 0,
  moved       integer NOT NULL DEFAULT 0,
  last_error  text,
  retry_at    timestamptz(3),
  created_at  timestamptz(3) NOT NULL DEFAULT now(),
  finished_at timestamptz(3)
);
CREATE INDEX ON regroupings (project_id, id);
CREATE INDEX ON regroupings (project_id) WHERE finished_at IS NULL;

CREATE TABLE regrouping_flows (
  regrouping_id integer NOT NULL REFERENCES regroupings ON DELETE CASCADE,
  from_id       integer NOT NULL,
  to_id         integer NOT NULL,
  count         integer NOT NULL,
  PRIMARY KEY (regrouping_id, from_id, to_id)
);

CREATE TABLE saved_searches (
  id         serial PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  name       text NOT NULL,
  query      text NOT NULL,
  sort       text NOT NULL,
  UNIQUE (project_id, name)
);
