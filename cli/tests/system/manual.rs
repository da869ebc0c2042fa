//! The manual: its tutorials run, and its links lead somewhere.

use std::path::{Path, PathBuf};

use crate::support::*;

/// The fenced blocks of a page that are in this language.
fn blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a tutorial's commands in an empty folder. They must print each line that it quotes.
fn follow(tutorial: &str) -> Sandbox {
    let (sandbox, page) =
        (Sandbox::empty(), std::fs::read_to_string(repository(tutorial)).unwrap());
    let folder = Path::new(env!("CARGO_BIN_EXE_ftsp")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let run = |block| sandbox.command("sh").env("PATH", &path).args(["-ec", block]).ok();
    let printed = String::from_iter(blocks(&page, "sh").map(run));
    assert!(blocks(&page, "text").count() > 0);
    blocks(&page, "text").flat_map(str::lines).for_each(|line| assert_has(&printed, line));
    sandbox
}

#[test]
fn the_tutorial_on_a_route_runs() {
    follow("docs/tutorial-route.md");
}

#[test]
fn the_tutorial_on_a_study_ends_in_a_tuned_merged_and_ranked_table() {
    let sandbox = follow("docs/tutorial-study.md");
    assert_eq!(sandbox.read("paper/tables/ranks.csv").lines().count(), 1 + 3);
    assert_has(&sandbox.read("paper/tables/origins.csv"), "my co-author");
    assert_has(&sandbox.read("paper/tables/solvers.csv"), "noise=");
    assert!(sandbox.path("paper/plots/critical-difference.pdf").is_file());
}

#[test]
fn every_link_leads_to_a_file_and_to_a_heading_in_it() {
    let pages = repository("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let has_heading = |page: &PathBuf, anchor: &str| {
        let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
        let slug = |line: &str| {
            String::from_iter(line.chars().filter(is_kept)).trim().to_lowercase().replace(' ', "-")
        };
        std::fs::read_to_string(page)
            .unwrap()
            .lines()
            .any(|line| line.starts_with('#') && slug(line) == anchor)
    };
    let mut broken = Vec::new();
    for page in pages.chain(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(repository)) {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_heading(&target, anchor)) {
                broken.push(format!("{:?}: {link}", page.file_name().unwrap()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
