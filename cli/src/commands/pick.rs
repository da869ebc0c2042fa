//! `ftsp pick`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use ftsp_formats::day::{DayOptions, Source, read_day};
use ftsp_warehouse::{Answer, Folder, Observer, PlanSettings};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use parking_lot::Mutex;

use crate::failure::BadInput;
use crate::floor::FloorOptions;
use crate::output::{self, escape};

const READING: &str =
    "Reading the files. Start a value with stock:, orders: or floor: for that file alone";
/// The least time between two lines of progress, where there is no terminal to redraw.
const LOG_INTERVAL: Duration = Duration::from_secs(2);
/// Standard error names this many lines of each file. The answer and the folder have all.
const MOST_NAMED_LINES: usize = 20;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ftsp pick --stock stock.csv --orders orders.csv --floor floor.txt --out today"
)]
pub struct Pick {
    /// A row for each product in each bin, under a header such as bin,sku,stock
    #[arg(long, value_name = "FILE")]
    stock: PathBuf,
    /// A row for each line, under a header such as order,sku,pieces. A column wave or cart groups
    /// the orders, and a column bin says where a line is picked
    #[arg(long, value_name = "FILE")]
    orders: PathBuf,
    /// The floor: lines such as `cross-aisles: 0 20`, or a table from,to,length,one-way
    #[arg(long, value_name = "FILE")]
    floor: Option<PathBuf>,
    /// Save the page, the pick lists, all picks and the stock that is left
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Where routes start: a bin, a junction, or coordinates such as "0 0"
    #[arg(long, value_name = "PLACE|none", allow_hyphen_values = true)]
    depot: Option<String>,
    /// Where routes end, if they do not return
    #[arg(long, value_name = "PLACE|anywhere", allow_hyphen_values = true)]
    end: Option<String>,
    /// How long each proof is tried for, as a multiple of the usual
    #[arg(long, value_name = "FACTOR", default_value_t = PlanSettings::default().effort)]
    effort: f64,
    /// How many threads to use. The routes do not depend on it [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    floor_options: FloorOptions,
    /// A metric such as manhattan, for a floor with nothing in the way
    #[arg(help_heading = "The floor", long, value_name = "NAME")]
    distance: Option<String>,
    /// Whether each row of a table of walkways also holds in the other direction
    #[arg(help_heading = "The floor", long, value_name = "one-way|two-way")]
    legs: Option<String>,
    /// The length that stands for a closed walkway
    #[arg(help_heading = "The floor", long, value_name = "VALUE", allow_hyphen_values = true)]
    no_leg: Option<String>,
    /// Which column is the bin, sku, stock, order, wave, pieces, x, y or level, by its heading or its
    /// number. With ROLE=none, no column is
    #[arg(help_heading = READING, long, value_name = "ROLE=HEADING")]
    column: Vec<String>,
    /// The line that the header is on
    #[arg(help_heading = READING, long, value_name = "LINE")]
    header: Vec<String>,
    /// The sheet of a workbook
    #[arg(help_heading = READING, long, value_name = "NAME")]
    sheet: Vec<String>,
    /// The text's encoding, such as windows-1252 [default: UTF-8, or as its byte-order mark says]
    #[arg(help_heading = READING, long, value_name = "LABEL")]
    encoding: Vec<String>,
    /// The decimal mark. The other one groups thousands
    #[arg(help_heading = READING, long, value_name = "point|comma")]
    decimal: Vec<String>,
}

impl Pick {
    pub fn run(self) -> Result<()> {
        let mut settings = PlanSettings::default();
        (settings.threads, settings.effort) =
            (self.threads.unwrap_or(settings.threads), self.effort);
        let [stock, orders] = [&self.stock, &self.orders].map(|path| Source::File(path.clone()));
        let day = read_day(stock, orders, self.floor.clone().map(Source::File), &self.options()?)?;
        let folder = self.out.as_ref().map(|path| Folder::claim(path, &day)).transpose()?;
        let plan = ftsp_warehouse::plan(&day, settings, &Progress::new(day.batches.len())?)?;

        let answer = Answer::new(&plan);
        // Each is tried whatever becomes of the other, so that a long run is not lost.
        let saved = folder.map(|folder| folder.save(&plan, &answer)).transpose();
        let printed = self.print(&answer, saved.is_ok());
        name_lines(&self.stock, answer.off_floor_lines());
        name_lines(&self.orders, answer.unfilled_lines());
        for name in saved?.unwrap_or_default() {
            output::note(format!(
                "warning: {} is of an earlier plan, and stays because it was edited",
                escape(&name)
            ));
        }
        answer.shortcoming().map_or(printed, |shortcoming| Err(anyhow!(shortcoming)))
    }

    fn print(&self, answer: &Answer<'_>, is_saved: bool) -> Result<()> {
        if self.json {
            return Ok(output::print(serde_json::to_string(answer)?)?);
        }
        let folder = self.out.as_ref().filter(|_| is_saved);
        answer.route_lines().take_while(|_| folder.is_none()).try_for_each(output::print)?;
        output::print(answer.to_string())?;
        let page = folder
            .map(|it| format!("page      {}", escape(&it.join(Folder::PAGE).to_string_lossy())));
        Ok(page.map_or(Ok(()), output::print)?)
    }

    fn options(&self) -> Result<DayOptions, BadInput> {
        let single = [
            ("depot", &self.depot),
            ("end", &self.end),
            ("distance", &self.distance),
            ("legs", &self.legs),
            ("no-leg", &self.no_leg),
        ];
        let single = single
            .into_iter()
            .chain(self.floor_options.all())
            .map(|(key, it)| (key, it.as_slice()));
        let repeated = [
            ("column", &self.column),
            ("header", &self.header),
            ("sheet", &self.sheet),
            ("encoding", &self.encoding),
            ("decimal", &self.decimal),
        ];
        let mut options = DayOptions::default();
        for (key, values) in single.chain(repeated.map(|(key, it)| (key, it.as_slice()))) {
            let set = values.iter().try_for_each(|value| options.set(key, value));
            set.map_err(|error| BadInput(format!("--{key}: {error}")))?;
        }
        Ok(options)
    }
}

fn name_lines(file: &Path, lines: impl ExactSizeIterator<Item = (usize, String)>) {
    let (file, more) =
        (escape(&file.to_string_lossy()), lines.len().saturating_sub(MOST_NAMED_LINES));
    for (line, sentence) in lines.take(MOST_NAMED_LINES) {
        output::note(format!("{file}, line {line}: {}", escape(&sentence)));
    }
    if more > 0 {
        output::note(format!("{file}: and {more} more, which --json and --out list"));
    }
}

struct Progress {
    bar: ProgressBar,
    total: usize,
    last_line: Mutex<Instant>,
}

impl Progress {
    fn new(total: usize) -> Result<Self> {
        let style = ProgressStyle::with_template("{elapsed} {wide_bar} {pos} of {len} routes")?;
        let bar =
            ProgressBar::new(total as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));
        Ok(Self { bar, total, last_line: Mutex::new(Instant::now()) })
    }
}

impl Observer for Progress {
    fn planned(&self, batches: usize) {
        self.bar.set_position(batches as u64);
        let mut last_line = self.last_line.lock();
        if self.bar.is_hidden() && last_line.elapsed() >= LOG_INTERVAL {
            *last_line = Instant::now();
            output::note(format!(
                "{:8.2} s  {batches} of {} routes",
                self.bar.elapsed().as_secs_f64(),
                self.total
            ));
        }
    }
}
