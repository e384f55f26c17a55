//! A homework of three problems, from each course site's download to its gradebook. Also attempts,
//! late work and overrides.

mod harness;

use harness::{Ran, Scene, has, program_text, utf16, zip};
use serde_json::Value;

/// Ada earns all 10 points.
const ADA: [(&str, &str); 3] = [
    ("sum.py", "right/adds.py"),
    ("q2.py", "homework/multiplies.py"),
    ("Largest.py", "homework/takes-the-larger.py"),
];
/// Grace earns 4.25.
const GRACE: [(&str, &str); 2] = [
    ("sum.py", "right/adds.py"),
    ("product.py", "homework/multiplies-only-small-numbers.py"),
];
const WRONG: [(&str, &str); 1] = [("sum.py", "homework/prints-zero.py")];

/// The files of a download.
#[derive(Default)]
struct Download(Vec<(String, String)>);

impl Download {
    fn work(mut self, start: &str, files: &[(&str, &str)]) -> Self {
        let files = files
            .iter()
            .map(|(name, source)| (format!("{start}{name}"), program_text(source)));
        self.0.extend(files);
        self
    }

    fn file(mut self, name: &str, text: &str) -> Self {
        self.0.push((name.to_owned(), text.to_owned()));
        self
    }

    /// A scene with the homework, and with this as `class.zip`.
    fn scene(self) -> Option<Scene> {
        let scene = Scene::new().homework();
        let files = self.0.iter().map(|(name, text)| (&**name, text.as_bytes()));
        scene.write("class.zip", zip(&Vec::from_iter(files)));
        has("python3").then_some(scene)
    }
}

fn grade(scene: &Scene, flags: &[&str]) -> Ran {
    scene.judge(&[&["grade", "assignment.yaml", "class.zip", "--json"], flags].concat())
}

/// Each student's name, id and total.
fn totals(ran: &Ran) -> String {
    let row = |row: &Value| {
        let [name, id] = ["student", "student_id"].map(|key| row[key].as_str().unwrap());
        format!("{name} ({id}) {}", row["grade"].as_f64().unwrap())
    };
    Vec::from_iter(
        ran.exits(0).json()["totals"]
            .as_array()
            .unwrap()
            .iter()
            .map(row),
    )
    .join(", ")
}

/// Fills in `roster`, in which `{A}` and `{G}` mark the cells that must get Ada's and Grace's grades.
#[track_caller]
fn assert_fills(scene: &Scene, roster: &str, [old, ada, grace]: [&str; 3]) {
    scene.write("roster.csv", roster.replace("{A}", old).replace("{G}", old));
    grade(scene, &["--roster", "roster.csv", "--csv", "filled.csv"]).exits(0);
    assert_eq!(
        scene.read("filled.csv"),
        roster.replace("{A}", ada).replace("{G}", grace)
    );
}

fn blackboard() -> Download {
    let start = |user: &str, time: &str| format!("Homework_1_{user}_attempt_2026-09-{time}");
    let (ada, grace) = (
        start("a_love", "10-21-03-11"),
        start("ghopper", "12-09-00-00"),
    );
    let receipt = format!(
        "Name: Ada Lovelace (a_love)\nAssignment: Homework_1\n\nFiles:\n\
         \tOriginal filename: ../Largest #3.py\n\tFilename: {ada}_Largest20233.py\n"
    );
    Download::default()
        .work(&format!("{}_", start("a_love", "09-23-00-00")), &WRONG)
        .work(
            &format!("{ada}_"),
            &[ADA[0], ADA[1], ("Largest20233.py", ADA[2].1)],
        )
        .file(&format!("{ada}.txt"), &receipt)
        .work(&format!("{grace}_"), &GRACE)
        .file(
            &format!("{grace}.txt"),
            "Name: =Grace <i>Hopper (ghopper)\r\n",
        )
}

#[test]
fn canvas() {
    let download = Download::default().work("lovelaceada_1041_52001_", &ADA);
    let Some(scene) = download
        .work("hoppergrace_LATE_1042_52002_", &GRACE)
        .scene()
    else {
        return;
    };
    grade(&scene, &["--csv", "new.csv"]).exits(0);
    assert_eq!(
        scene.read("new.csv"),
        "\u{feff}Student,ID,SIS User ID,SIS Login ID,Section,Homework 1\r\nhoppergrace,1042,,,,4.25\r\nlovelaceada,1041,,,,10\r\n"
    );
    let roster = "Student,ID,Section,sum (1),Homework 1 (2)\n Points Possible,,,5,20\n\
                  \"Lovelace, Ada\",1041,,,{A}\n\"Hopper, Grace\",1042,,,{G}\n";
    assert_fills(&scene, roster, ["", "20", "8.5"]);

    scene.append(
        "assignment.yaml",
        "due: 2026-09-10\nlate: {percent_a_day: 20}\n",
    );
    let late = grade(&scene, &[]);
    late.remarks("this download has no times")
        .remarks("taken to be one day late");
    assert_eq!(
        totals(&late),
        "hoppergrace (1042) 3.4, lovelaceada (1041) 10"
    );
    scene.append("assignment.yaml", "extensions: {Grace Hopper: 1 day}\n");
    assert!(totals(&grade(&scene, &[])).starts_with("hoppergrace (1042) 4.25"));
}

#[test]
fn moodle() {
    let download = Download::default().work("Ada Lovelace_71_assignsubmission_file/", &ADA);
    let Some(scene) = download
        .work("Grace Hopper_72_assignsubmission_file/", &GRACE)
        .scene()
    else {
        return;
    };
    let roster = "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (submission)\n\
                  Participant 71,Ada Lovelace,Submitted,{A},10.00,\"Thursday, 10 September 2026, 9:03 PM\"\n\
                  Participant 72,Grace Hopper,Submitted - 1 day 9 hours late,{G},10.00,\"Saturday, 12 September 2026, 9:00 AM\"\n";
    assert_fills(&scene, roster, ["", "10", "4.25"]);
    scene.append(
        "assignment.yaml",
        "due: 2026-09-10\nlate: {percent_a_day: 10}\n",
    );
    assert_fills(&scene, roster, ["", "10", "3.4"]);
}

#[test]
fn gradescope() {
    let metadata = "submission_1:\n  :submitters:\n  - :name: Ada Lovelace\n    :sid: '71'\n  \
                    :created_at: 2026-09-11 03:30:00.000000000 Z\n\
                    submission_2:\n  :submitters:\n  - :name: Grace Hopper\n    :sid: '72'\n    :email: g@example.org\n  \
                    :created_at: 2026-09-11 04:30:00.000000000 Z\n  :history:\n  - :created_at: 2026-09-01 00:00:00.000000000 Z\n";
    let download = Download::default().file("export/submission_metadata.yml", metadata);
    let download = download
        .work("export/submission_1/", &ADA)
        .work("export/submission_2/", &GRACE);
    let Some(scene) = download.scene() else {
        return;
    };
    let roster = "Name,SID,Email,Total Score,Max Points,Homework 1\nA. L.,71,,0.0,10.0,{A}\nG. H.,,g@example.org,0.0,10.0,{G}\n";
    assert_fills(&scene, roster, ["", "10", "4.25"]);

    // Its times are in UTC, so only Grace is late in New York.
    scene.append(
        "assignment.yaml",
        "due: 2026-09-10 23:59\nlate: {percent_a_day: 20}\n",
    );
    grade(&scene, &[]).remarks("this machine's time zone");
    scene.edit("assignment.yaml", "23:59", "23:59 -04:00");
    assert_fills(&scene, roster, ["", "10", "3.4"]);
    if !std::path::Path::new("/usr/share/zoneinfo/America/New_York").exists() {
        return harness::skip("the time zone database");
    }
    scene.edit("assignment.yaml", " -04:00", "\ntimezone: America/New_York");
    assert_fills(&scene, roster, ["", "10", "3.4"]);
}

#[test]
fn blackboard_with_its_receipts() {
    let Some(scene) = blackboard().scene() else {
        return;
    };
    let ran = grade(&scene, &["--csv", "new.csv", "--html", "report"]);
    assert_eq!(
        totals(&ran),
        "=Grace <i>Hopper (ghopper) 4.25, Ada Lovelace (a_love) 10"
    );
    let largest = &ran.json()["problems"][2]["results"][1];
    assert!(largest["main"] == "Largest #3.py" && largest["submitted"] == "2026-09-10T21:03:11");
    assert_eq!(
        scene.read("new.csv"),
        "\u{feff}Last Name,First Name,Username,Homework 1\r\n<i>Hopper,'=Grace,ghopper,4.25\r\nLovelace,Ada,a_love,10\r\n"
    );
    assert!(!scene.read("report/index.html").contains("<i>Hopper"));

    let roster = "\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Student ID\"\t\"Total [Total Pts: up to 30 Score] |1\"\t\
                  \"Quiz [Total Pts: 10 Score] |2\"\t\"Homework 1 [Total Pts: 20 Score] |3\"\n\
                  L\tA\ta_love\t1\t\t7.50\t{A}\nH\tG\tghopper\t2\t\t\t{G}\nN\tE\temmy\t3\t\t\t\n";
    assert_fills(&scene, roster, ["Needs Grading", "20", "8.5"]);
    // Blackboard calls its tab-separated UTF-16 an Excel file.
    scene.write("gc.xls", utf16(&scene.read("roster.csv")));
    grade(&scene, &["--roster", "gc.xls"])
        .exits(0)
        .remarks("out of 20\n");
    assert_eq!(
        std::fs::read(scene.path("gc.xls")).unwrap(),
        utf16(&scene.read("filled.csv"))
    );
}

#[test]
fn brightspace_where_the_latest_attempt_is_not_the_last_by_name() {
    let download = Download::default()
        .file("index.html", "<html>")
        .work(
            "39701-2557369 - Ada Lovelace - Sep 30, 2026 926 PM/",
            &WRONG,
        )
        .work(
            "39701-2557369 - Ada Lovelace - Oct 1, 2026 1205 AM/",
            &WRONG,
        )
        .work("39701-2557369 - Ada Lovelace - Oct 1, 2026 105 AM/", &ADA)
        .work(
            "39702-2557369 - Grace Hopper - Sep 24, 2026 1026 PM - ",
            &GRACE,
        )
        .work(
            "39702-2557369 - Grace Hopper - Sep 24, 2026 926 PM - ",
            &ADA[2..],
        );
    let Some(scene) = download.scene() else {
        return;
    };
    let ran = grade(&scene, &["--csv", "new.csv"]);
    assert_eq!(
        totals(&ran),
        "Ada Lovelace (39701) 10, Grace Hopper (39702) 4.25"
    );
    ran.remarks("--attempts best would look at 1 earlier attempt")
        .remarks("exported grades as --roster");
    assert!(!ran.stderr.contains("index.html"));
    let roster = "OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade <Numeric MaxPoints:5>,\
                  Homework 1 Points Grade <Numeric MaxPoints:20 Weight:5>,End-of-Line Indicator\r\n\
                  #1,#al,Lovelace,Ada,,{A},#\r\n#2,#gh,Hopper,Grace,,{G},#\r\n";
    assert_fills(&scene, roster, ["", "20", "8.5"]);
    scene.append("assignment.yaml", "attempts: best\n");
    assert_fills(&scene, roster, ["", "20", "18.5"]);
}

#[test]
fn github_classroom() {
    let download = Download::default()
        .work("homework-submissions/homework-ada-l/src/", &ADA)
        .file(
            "homework-submissions/homework-ada-l/.git/HEAD",
            "ref: refs/heads/main",
        )
        .work("homework-submissions/homework-GHopper-1/", &GRACE);
    let Some(scene) = download.scene() else {
        return;
    };
    assert_eq!(
        totals(&grade(&scene, &[])),
        "ada-l (ada-l) 10, GHopper-1 (GHopper-1) 4.25"
    );
    let grades = "assignment_name,github_username,roster_identifier,points_awarded,points_available\n\
                  homework,ada-l,s1,{A},20\nhomework,ghopper,,{G},20\nhomework,l,,0,20\n";
    assert_fills(&scene, grades, ["0", "20", "8.5"]);
    scene.write("roster.csv", "\"identifier\",\"github_username\",\"github_id\",\"name\"\ns1,ada-l,1,\ns2,ghopper,2,Grace\ns3,,,\n");
    grade(&scene, &["--roster", "roster.csv"])
        .exits(0)
        .remarks("did not submit (1):\n  s3");
    assert_eq!(
        scene.read("roster.csv"),
        "\"identifier\",\"github_username\",\"github_id\",\"name\",Homework 1\ns1,ada-l,1,,10\ns2,ghopper,2,Grace,4.25\ns3,,,,\n"
    );
}

#[test]
fn the_best_attempt_is_the_best_after_its_penalty() {
    let start = |day| format!("hw_ada_attempt_2026-09-{day}-12-00-00_");
    let download = Download::default()
        .work(&start(10), &GRACE)
        .work(&start(13), &ADA);
    let Some(scene) = download.scene() else {
        return;
    };
    let policy = ["--due", "2026-09-10", "--late-per-day", "10"];
    assert_eq!(totals(&grade(&scene, &policy)), "ada (ada) 7");
    let best = grade(&scene, &[&policy[..], &["--attempts", "best"]].concat());
    assert_eq!(totals(&best), "ada (ada) 7.75");
    let penalties =
        (0..3).map(|problem| best.json()["problems"][problem]["results"][0]["late_penalty"].take());
    assert_eq!(Vec::from_iter(penalties), [0.0, 0.0, 30.0]);
}

#[test]
fn extensions_and_overrides_survive_a_regrade_and_are_shown() {
    let Some(scene) = blackboard().scene() else {
        return;
    };
    scene.append(
        "assignment.yaml",
        "due: 2026-09-10 21:00\nlate: {percent_a_day: 10, grace: 5 minutes}\n",
    );
    assert!(totals(&grade(&scene, &[])).ends_with("(ghopper) 3.4, Ada Lovelace (a_love) 10"));

    scene
        .append("assignment.yaml", "overrides: private.yaml\n")
        .write("roster.csv", "Name,Username,Email\nA,a_love,ada@example.org\nG,ghopper,\nEmmy Noether,emmy,\n")
        .write(
            "private.yaml",
            "version: 1\nextensions:\n  ghopper: 1 day\n  alan: 2026-10-01\noverrides:\n\
             - {student: ghopper, problem: largest, grade: 4, comment: Came by <b>mail}\n\
             - {student: ada@example.org, add: -1, comment: =Style}\n- {student: Emmy Noether, grade: 8}\n",
        );
    for again in [&[][..], &["--fresh"]] {
        let ran = grade(
            &scene,
            &[&["--roster", "roster.csv", "--html", "report"], again].concat(),
        );
        ran.remarks("private.yaml:4: nobody who handed in is called `alan`")
            .remarks("Overrides (3):");
        assert!(
            totals(&ran)
                .ends_with("(ghopper) 7.83, Ada Lovelace (a_love) 9, Emmy Noether (emmy) 8")
        );
        assert_eq!(ran.json()["totals"][1]["override"]["comment"], "=Style");
        assert!(scene.read("roster.csv").ends_with("Emmy Noether,emmy,,8\n"));
    }
    let page = scene.read("report/students/grace-i-hopper-ghopper.html");
    assert!(
        page.contains("after 10% off for being 1 day late")
            && page.contains("set to 4 by hand: Came by")
    );
    assert!(!page.contains("<b>mail"));

    scene.write(
        "one.yaml",
        "overrides: [{student: Ada Lovelace, grade: 1.5, comment: Seen}]",
    );
    let bare = scene.judge_line("grade sum class.zip --overrides one.yaml --json --main sum.py");
    assert_eq!(bare.exits(0).json()["results"][1]["grade"], 1.5);
}

#[test]
fn an_exception_for_one_member_of_a_team_leaves_the_others_alone() {
    let download = Download::default().work("Red_1_assignsubmission_file/", &ADA);
    let Some(scene) = download.scene() else {
        return;
    };
    let row = |id, name, grade| {
        format!(
            "Participant {id},{name},Red,Submitted - late,{grade},10,\"11 September 2026, 9:00 AM\"\n"
        )
    };
    let heads =
        "Identifier,Full name,Group,Status,Grade,Maximum Grade,Last modified (submission)\n";
    let roster = |[ada, bo, cy]: [&str; 3]| {
        [
            heads.into(),
            row(5, "Ada", ada.to_owned()),
            row(6, "Bo", bo.to_owned()),
            row(7, "Cy", cy.to_owned()),
        ]
        .concat()
    };
    scene.write("roster.csv", roster(["", "0", ""])).append(
        "assignment.yaml",
        "due: 2026-09-10\nlate: {percent_a_day: 50}\nextensions: {Ada: 1 day}\n\
         overrides: [{student: Bo, grade: 0}, {student: Red, add: -1}]",
    );
    grade(&scene, &["--roster", "roster.csv"]).exits(0);
    assert_eq!(scene.read("roster.csv"), roster(["9", "0", "4"]));
}

#[test]
fn the_end_of_a_login_is_nobody_elses() {
    let download = Download::default()
        .work("hw1-ada/", &ADA)
        .work("hw1-mary-ada/", &GRACE);
    let Some(scene) = download.work("hw1-jo-smith/", &GRACE).scene() else {
        return;
    };
    scene
        .append("assignment.yaml", "overrides: [{student: ada, add: -1}]")
        .write(
            "roster.csv",
            "identifier,github_username\n1,ada\n2,mary-ada\nsmith,\n",
        );
    grade(&scene, &["--roster", "roster.csv"])
        .exits(0)
        .remarks("on the roster (1):\n  jo-smith");
    assert!(
        scene
            .read("roster.csv")
            .ends_with("1,ada,9\n2,mary-ada,4.25\nsmith,,\n")
    );
}
