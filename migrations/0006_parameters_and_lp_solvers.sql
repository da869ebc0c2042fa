-- Earlier runs had our own LP solver, and no parameter of their own.
UPDATE solvers SET settings = '{"lp": "own", "parameters": {}}' || settings;

-- What a worker needs for the solver's jobs, beyond cores: an outside program, or HiGHS.
ALTER TABLE solvers ADD capability text GENERATED ALWAYS AS (
    coalesce(settings ->> 'program', CASE WHEN settings ->> 'lp' = 'highs' THEN 'lp=highs' END)
) STORED;
ALTER TABLE workers RENAME programs TO capabilities;

ALTER TABLE hindrance RENAME TO blocker;
