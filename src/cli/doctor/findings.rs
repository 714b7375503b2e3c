//! The doctor's lines, printed as they come, since a broken driver can hang the next check.

use std::io::{self, Write};

use anyhow::{Result, anyhow, ensure};
use serde_json::Value;

use super::report::Report;

/// Counts the faults, and copies each line to the report if one was asked for.
pub struct Findings {
    faults: u32,
    report: Option<Report>,
}

impl Findings {
    pub fn new(report: Option<Report>) -> Self {
        Self { faults: 0, report }
    }

    /// Something without which the program does not start.
    pub fn need(&mut self, subject: &str, finding: Result<String>) {
        self.faults += u32::from(finding.is_err());
        self.tell("FAULT", subject, finding);
    }

    /// The same, for something that later checks need.
    pub fn need_value<T>(
        &mut self,
        subject: &str,
        value: Result<T>,
        describe: impl FnOnce(&T) -> String,
    ) -> Option<T> {
        self.need(subject, value.as_ref().map(describe).map_err(|error| anyhow!("{error:#}")));
        value.ok()
    }

    /// Something that the program can do without.
    pub fn want(&mut self, subject: &str, finding: Result<String>) {
        self.tell("warning", subject, finding);
    }

    /// A line with no verdict.
    pub fn remark(&self, words: &str) {
        print_line("", "", words);
    }

    /// Details that are not printed.
    pub fn add_to_report(&mut self, section: &str, details: Value) {
        if let Some(report) = &mut self.report {
            report.add_section(section, details);
        }
    }

    /// Fails if there was a fault, or the report could not be written.
    pub fn finish(self) -> Result<()> {
        if let Some(report) = self.report {
            print_line("ok", "report", &report.finish()?.display().to_string());
        }
        ensure!(
            self.faults == 0,
            "Kerrscope cannot start, or is not safe to show, until each line marked FAULT is mended"
        );
        Ok(())
    }

    fn tell(&mut self, failure: &str, subject: &str, finding: Result<String>) {
        let (verdict, words) =
            finding.map_or_else(|error| (failure, format!("{error:#}")), |words| ("ok", words));
        print_line(verdict, subject, &words);
        if let Some(report) = &mut self.report {
            report.add_check(subject, verdict, &words);
        }
    }
}

fn print_line(verdict: &str, subject: &str, words: &str) {
    // The exit status still tells the outcome if nobody reads this.
    let _ = writeln!(io::stdout(), "{verdict:<8} {subject:<10} {words}");
}
