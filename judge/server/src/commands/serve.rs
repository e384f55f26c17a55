//! `judge-server serve`.

use std::collections::HashSet;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use axum::http::Uri;
use clap::{Args, value_parser};
use judge::{Isolation, Judge};
use problems::Problem;
use problems::archive::Bounds;
use tokio::net::TcpListener;
use tokio::sync::watch;

use super::flags::{CourseArgs, GradingArgs};
use crate::data_folder::DataFolder;
use crate::grader;
use crate::output::{log, print};
use crate::problem_files::{FileList, ProblemFiles};
use crate::shutdown::{stop_signal, stopped};
use crate::store::{Origin, Store};
use crate::web::{self, Site};

/// How long requests may go on after a signal to stop.
const GRACE_PERIOD: Duration = Duration::from_secs(3);

/// Serve the site, and grade its submissions
#[derive(Args)]
pub(super) struct Serve {
    #[command(flatten)]
    course: CourseArgs,
    /// The address and port; port 0 takes any that is free
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Where students reach the site, such as https://judge.example.edu, if a proxy is in front
    #[arg(long, value_parser = site_url)]
    url: Option<String>,
    /// Add or update a problem: a problem folder or zip, or a folder of tests; may be repeated
    #[arg(long, value_name = "PATH")]
    problem: Vec<PathBuf>,
    /// How many submissions a student may make in a minute, and may have waiting
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    rate_limit: u32,
    #[command(flatten)]
    grading: GradingArgs,
}

impl Serve {
    pub(super) async fn execute(self) -> Result<()> {
        let folder = self.course.folder()?;
        let grading = match self.grading.slots() {
            Some(slots) => Some((self.grading.judge(&folder)?, slots)),
            None => None,
        };
        let listen = &self.listen;
        let context = || format!("cannot listen on {listen}; --listen takes another HOST:PORT");
        let listener = TcpListener::bind(listen).await.with_context(context)?;
        let store = self.course.open().await?;
        self.publish(&folder, &store, grading.as_ref().map(|(judge, _)| judge))
            .await?;

        let stop = stop_signal()?;
        let address = listener.local_addr()?;
        let url = self.url.clone().unwrap_or_else(|| local_url(address));
        let first_link = store.record_start(&url).await?;
        print(format_args!("listening on http://{address}"))?;
        if let Some(link) = first_link {
            let link = link.sign_in_url(&url);
            print(format!("the instructor's one-time sign-in link: {link}"))?;
        }
        if !address.ip().is_loopback() && !url.starts_with("https:") {
            log("warning: without TLS, others on the network can read sign-in links and tokens");
        }

        let reading = self.grading.options(&folder);
        let site = Site::new(&store, &folder, reading, self.url, self.rate_limit);
        let grade = async {
            match grading {
                Some((judge, slots)) => {
                    grader::run(
                        &store,
                        &folder,
                        judge,
                        self.grading.nice,
                        slots,
                        stop.clone(),
                    )
                    .await
                }
                None => Ok(()),
            }
        };
        let outcome = tokio::try_join!(serve_requests(listener, site, stop.clone()), grade);
        store.close().await;
        outcome.map(drop)
    }

    async fn publish(
        &self,
        folder: &DataFolder,
        store: &Store,
        judge: Option<&Judge>,
    ) -> Result<()> {
        let files = ProblemFiles::new(store, folder);
        files.publish_challenges().await?;
        let mut names = HashSet::new();
        for path in &self.problem {
            let publish = async {
                let loaded = files.load(path).await?;
                let name = &loaded.problem.name;
                ensure!(
                    names.insert(name.clone()),
                    "another --problem is called {name} too"
                );
                log_warnings(&loaded.problem, path, judge);
                ensure!(
                    !folder.root().starts_with(&loaded.problem.root),
                    "the data folder is inside it; move one of them"
                );
                let revision = files
                    .upload(FileList::of(&loaded.problem, Bounds::default())?)
                    .await?;
                files.publish(name, Origin::Flag, &revision).await?;
                let problems = store.coursework(0).await?.problems;
                if !problems
                    .iter()
                    .any(|it| it.name() == name && it.version.revision == revision)
                {
                    log(format_args!(
                        "{name} has been changed on the site since --problem gave these files, and stays as it is"
                    ));
                }
                Ok(())
            };
            let context = || format!("cannot add the problem {}", path.display());
            publish.await.with_context(context)?;
        }
        Ok(())
    }
}

fn log_warnings(problem: &Problem, path: &Path, judge: Option<&Judge>) {
    for warning in &problem.warnings {
        log(format_args!("warning: {}: {warning}", problem.name));
    }
    if let Some(isolation) = judge.map(Judge::isolation)
        && isolation != Isolation::None
        && sandbox::exposes(isolation, path)
    {
        log(format_args!(
            "warning: at isolation {isolation}, submitted programs can read {}; close it to others \
             (chmod o=), or move it to your home folder",
            path.display()
        ));
    }
}

async fn serve_requests(
    listener: TcpListener,
    site: Site,
    stop: watch::Receiver<bool>,
) -> Result<()> {
    let serving =
        axum::serve(listener, web::router(site)).with_graceful_shutdown(stopped(stop.clone()));
    let grace_period = async {
        stopped(stop).await;
        tokio::time::sleep(GRACE_PERIOD).await;
    };
    tokio::select! {
        served = serving => Ok(served?),
        () = grace_period => Ok(()),
    }
}

/// The URL of a listening address. A browser cannot open 0.0.0.0, so that becomes localhost.
fn local_url(address: SocketAddr) -> String {
    match address.ip().is_unspecified() {
        true => format!("http://localhost:{}", address.port()),
        false => format!("http://{address}"),
    }
}

fn site_url(text: &str) -> Result<String, &'static str> {
    let expected = "expected a scheme and a host with no path, such as https://judge.example.edu";
    let url: Uri = text.parse().map_err(|_| expected)?;
    match (url.scheme_str(), url.authority(), url.path(), url.query()) {
        (Some(scheme @ ("http" | "https")), Some(host), "/", None) => {
            Ok(format!("{scheme}://{host}").to_lowercase())
        }
        _ => Err(expected),
    }
}
