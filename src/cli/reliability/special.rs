//! The subcommands of `votersmith reliability`.

use clap::builder::RangedU64ValueParser;

use crate::error::{Result, refuse};
use crate::reliability::intermittent::{MOST_LIMIT, Monitor};
use crate::reliability::retry::{MOST_VOTES, Task};
use crate::reliability::{Chance, units};
use crate::report::{self, Page};
use crate::spec::{self, Spec};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Modules of given reliabilities behind a voter: per word, per bit, and how good the voter must be
    #[command(after_help = "Example:\n  votersmith reliability modules 0.9 0.8 0.7")]
    Modules(Modules),
    /// Parts in series: which to duplicate, and at what level
    #[command(after_help = "Example:\n  votersmith reliability series 0.8 0.9")]
    Series(Parts),
    /// A module and a cold spare behind a switch that can fail
    #[command(after_help = "Example:\n  votersmith reliability standby --rate 1e-5 --switch-rate 1e-6 --time 10y")]
    Standby(Standby),
    /// Choose --intermittent and --window, so that good modules are not retired for their upsets
    #[command(
        after_help = "Example:\n  votersmith reliability monitor --rate 2/d --period 1min --time 15y --goal 0.9999"
    )]
    Monitor(Monitored),
    /// Choose --retry and --backoff: after a failed vote, run again or reconfigure?
    #[command(
        after_help = "Example:\n  votersmith reliability retry --task 50 --reconfigure 7.5 --vote-time 0.0001 \\\n    --rate 1/200 --lasting 0.002 --permanent-rate 1/3000"
    )]
    Retry(Retry),
}

#[derive(clap::Args)]
pub struct Parts {
    /// The reliability of each
    #[arg(value_name = "R", required = true, num_args = 1..=1001, value_delimiter = ',', value_parser = units::chance, allow_negative_numbers = true)]
    parts: Vec<Chance>,
}

#[derive(clap::Args)]
pub struct Modules {
    #[command(flatten)]
    modules: Parts,
    /// How many there are, if one reliability stands for all [default: 3]
    #[arg(long, value_name = "N", value_parser = count())]
    inputs: Option<usize>,
    /// Good modules with which the system works [default: a majority]
    #[arg(long, value_name = "K", value_parser = count())]
    need: Option<usize>,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Standby {
    /// The working module's failure rate
    #[arg(long, value_name = "L", value_parser = units::rate)]
    rate: f64,
    /// The switch's failure rate
    #[arg(long, value_name = "LS", value_parser = units::rate_or_zero)]
    switch_rate: f64,
    /// The mission time: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time: f64,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Monitored {
    /// The rate of intermittent faults of one good module
    #[arg(long, value_name = "I", value_parser = units::rate)]
    rate: f64,
    /// Permanent faults of one module
    #[arg(long, value_name = "P", default_value = "0", value_parser = units::rate_or_zero)]
    permanent_rate: f64,
    /// The time from one vote to the next
    #[arg(long, value_name = "D", value_parser = units::positive_duration)]
    period: f64,
    /// The mission time: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time: f64,
    /// The reliability that the advice must reach
    #[arg(long, value_name = "R", default_value = "0.999", value_parser = units::goal)]
    goal: Chance,
    /// More faults than this in one window retire a module
    #[arg(long, value_name = "K", default_value_t = spec::Monitor::default().intermittent, value_parser = crate::numbers::within::<u64>(0..=MOST_LIMIT))]
    intermittent: u64,
    /// Votes in a window
    #[arg(long, value_name = "V", default_value_t = spec::Monitor::default().window, value_parser = crate::numbers::within::<u64>(1..=Spec::MOST_COUNT))]
    window: u64,
    /// Modules, hot spares included
    #[arg(long, value_name = "M", default_value_t = 4, value_parser = count())]
    modules: usize,
    /// The fewest with which the system works
    #[arg(long, value_name = "K", default_value_t = 2, value_parser = count())]
    need: usize,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Retry {
    /// How long the task takes without faults or votes
    #[arg(long, value_name = "X", value_parser = units::positive_duration)]
    task: f64,
    /// How long it takes to replace the hardware
    #[arg(long, value_name = "TC", value_parser = units::duration)]
    reconfigure: f64,
    /// How long one vote takes
    #[arg(long, value_name = "TV", value_parser = units::duration)]
    vote_time: f64,
    /// Transient faults of one module
    #[arg(long, value_name = "L", value_parser = units::rate_or_zero)]
    rate: f64,
    /// How long one lasts, on average
    #[arg(long, value_name = "D", value_parser = units::positive_duration)]
    lasting: f64,
    /// Permanent faults of one module
    #[arg(long, value_name = "P", value_parser = units::rate_or_zero)]
    permanent_rate: f64,
    /// Votes in one task [default: the best number]
    #[arg(long, value_name = "N", value_parser = crate::numbers::within::<u64>(1..=MOST_VOTES))]
    votes: Option<u64>,
    /// The voter's clock period, in which --backoff counts
    #[arg(long, value_name = "D", default_value = "10ns", value_parser = units::positive_duration)]
    period: f64,
    /// Tasks to simulate for each rule
    #[arg(long, value_name = "N", default_value_t = 200_000, value_parser = crate::numbers::within::<u64>(1..=1_000_000_000))]
    tasks: u64,
    /// The same seed gives the same tasks
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=1001)
}

fn within(need: usize, modules: usize) -> Result<usize> {
    if need > modules {
        refuse!("--need {need} is more than the {modules} modules that there are");
    }
    Ok(need)
}

impl Command {
    pub fn page(&self) -> Result<Page> {
        Ok(match *self {
            Self::Modules(Modules { modules: Parts { ref parts }, inputs, need }) => {
                let modules = match (parts.as_slice(), inputs) {
                    (&[each], inputs) => vec![each; inputs.unwrap_or(3)],
                    (_, Some(inputs)) if inputs != parts.len() => {
                        refuse!("--inputs {inputs} does not match the {} reliabilities", parts.len())
                    }
                    _ => parts.clone(),
                };
                report::blocks::modules(&modules, within(need.unwrap_or(modules.len() / 2 + 1), modules.len())?)
            }
            Self::Series(Parts { ref parts }) => report::blocks::series(parts),
            Self::Standby(Standby { rate, switch_rate, time }) => report::blocks::standby(rate, switch_rate, time),
            Self::Monitor(Monitored {
                rate,
                permanent_rate,
                period,
                time,
                goal,
                intermittent,
                window,
                modules,
                need,
            }) => {
                let monitor = Monitor {
                    modules,
                    need: within(need, modules)?,
                    limit: intermittent,
                    window: window as f64 * period,
                    intermittent_rate: rate,
                    permanent_rate,
                    time,
                };
                report::tuning::monitor(&monitor, period, goal)
            }
            Self::Retry(Retry {
                task,
                reconfigure,
                vote_time,
                rate,
                lasting,
                permanent_rate,
                votes,
                period,
                tasks,
                seed,
            }) => {
                let task = Task {
                    length: task,
                    vote_time,
                    reconfiguration: reconfigure,
                    transient_rate: rate,
                    permanent_rate,
                    transient_time: lasting,
                };
                report::tuning::retry(&task, votes, period, (tasks, seed))?
            }
        })
    }
}
