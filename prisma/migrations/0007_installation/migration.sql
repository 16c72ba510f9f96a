CREATE TABLE installation (
  id          uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  is_restored boolean NOT NULL DEFAULT false,
  generation  integer NOT NULL DEFAULT 0,
  created_at  timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX installation_has_one_row ON installation ((true));

CREATE TABLE unlisted_files (
  file         text PRIMARY KEY,
  project_id   integer NOT NULL,
  is_set_aside boolean NOT NULL,
  since        timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON unlisted_files (project_id);
