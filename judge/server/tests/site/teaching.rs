//! What an instructor does in a term.

use std::fs;

use crate::harness::{Client, Course, program, wait_for};
use crate::{NO_GRADING, Student};

on_both_databases!(
    a_roster_becomes_links_and_then_a_gradebook,
    deadlines_and_extensions_decide_who_may_submit,
    a_regrade_uses_the_problem_as_it_is_now,
    a_hardened_folder_is_graded_without_its_unconfirmed_tests,
);

fn a_roster_becomes_links_and_then_a_gradebook(course: &Course) {
    let site = course.serve(&[]);
    let instructor = site.instructor();
    let import = |file| instructor.post("/class/roster", &[("file", file)]);
    import("Name,ID\nAda,1\nAda,1\n").refuses(400, "`1` is in it twice");
    assert!(
        import("Name;ID\nAda;1\n=<b>Bob;2\n")
            .text
            .contains("2 new, 0 already")
    );
    assert!(
        import("Name,ID\nAda Ö,1.0\n\"Ada\nÖ\",3\n")
            .text
            .contains("1 new, 1 already")
    );

    let links = || {
        instructor
            .post("/class/roster/links", &[("whom", "no-link")])
            .text
    };
    let handed_out = links();
    let rows = Vec::from_iter(
        handed_out
            .lines()
            .skip(1)
            .map(|row| row.rsplit_once(',').unwrap()),
    );
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row.0)),
        ["'=<b>Bob,2", "Ada Ö,1", "Ada Ö,3"]
    );
    assert_eq!(links().lines().count(), 1);

    let attempts = [(0, "subtracts.c"), (1, "adds.c"), (1, "subtracts.c")];
    let students = Vec::from_iter(rows.iter().map(|row| Client::signed_in(&site.url, row.1)));
    for (student, name) in attempts {
        students[student]
            .post("/problems/sum", &[("file", &program(name))])
            .expect(303);
    }
    wait_for("the results", || {
        (!instructor.page("/class").contains("waiting")).then_some(())
    });
    let table = instructor.page("/class");
    assert!(
        table.contains(">0 / 100<") && table.contains(">100 / 100<") && !table.contains("<b>Bob")
    );
    assert!(students[1].page("/").contains(">100 / 100<"));
    let gradebook = instructor.page("/class/problems/sum/gradebook.csv");
    let starts = [
        "\u{feff}Student,ID,Grade,Out of,",
        "'=<b>Bob,2,0,100,,WA,c,",
        "Ada Ö,1,100,100,,AC,c,",
        "Ada Ö,3,,100,,,,",
    ];
    assert_eq!(gradebook.lines().count(), starts.len());
    for (line, start) in gradebook.lines().zip(starts) {
        assert!(line.starts_with(start), "{gradebook}");
    }
}

fn deadlines_and_extensions_decide_who_may_submit(course: &Course) {
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    let [ada, bob] = ["Ada", "Bob"].map(|name| Student::add(&site, &instructor, name));
    let schedule = |access, deadline| {
        instructor.post(
            "/class/problems/mines/schedule",
            &[("access", access), ("deadline", deadline)],
        )
    };
    let extend = |until| {
        let fields = [("problem", "mines"), ("until", until)];
        instructor
            .post(&format!("{}/extension", ada.page), &fields)
            .expect(303);
    };
    let answers = || [&ada, &bob].map(|student| student.client.offer("mines", "a.c", "x").status);

    schedule("open", "2099-01-01T00:00").expect(303);
    assert_eq!(answers(), [201, 201]);
    schedule("open", "soon").refuses(400, "is not a date");
    schedule("open", "2001-02-03T04:05").expect(303);
    bob.client
        .offer("mines", "a.c", "x")
        .refuses(403, "closed since 2001-02-03 04:05 UTC");
    let pasted = [("source", "my </textarea> work"), ("language", "c")];
    bob.client
        .post("/problems/mines", &pasted)
        .refuses(403, "my &#60;/textarea&#62; work");

    extend("2099-01-01T00:00");
    assert_eq!(answers(), [201, 403]);
    schedule("closed", "").expect(303);
    assert_eq!(answers(), [201, 403]);
    extend("");
    assert_eq!(answers(), [403, 403]);
    bob.client.page("/problems/mines");

    schedule("hidden", "").expect(303);
    assert_eq!(answers(), [404, 404]);
    assert!(!bob.client.page("/").contains("mines"));
    bob.client.get("/problems/mines").expect(404);
    instructor.page("/problems/mines");
}

fn a_regrade_uses_the_problem_as_it_is_now(course: &Course) {
    let folder = course.folder.path().join("mines");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("1.in"), "2 2").unwrap();
    fs::write(folder.join("1.ans"), "5").unwrap();
    let serve = || course.serve(&["--problem", folder.to_str().unwrap()]);
    let token = course.add_user("Ada");
    let site = serve();
    let link = site.first_link();
    let ada = Client::with_token(&site.url, &token);
    let id = ada.submit("mines", "adds.c");
    assert_eq!(ada.wait_until(id, "done")["verdict"], "WA");
    drop(site);

    fs::write(folder.join("1.ans"), "4").unwrap();
    drop(serve());
    // The course keeps the problem, even though a challenge has its name.
    fs::remove_dir_all(&folder).unwrap();
    let site = course.serve(&[]);
    assert!(!site.process.log().contains("sign-in"));
    let instructor = Client::signed_in(&site.url, &link);
    instructor
        .post("/class/problems/mines/regrade", &[("which", "all")])
        .expect(303);
    assert_eq!(
        Client::with_token(&site.url, &token).wait_until(id, "done")["verdict"],
        "AC"
    );
}

fn a_hardened_folder_is_graded_without_its_unconfirmed_tests(course: &Course) {
    let folder = course.folder.path().join("hardened");
    let plan = "version: 1\ngroups:\n  - {name: tests, scoring: sum}\n";
    for (name, text) in [
        ("problem.yaml", "limits: {time_limit: 5}"),
        ("generators/plan.yaml", plan),
        ("input.format", "a:1..9 b:1..9 # guess"),
        ("data/secret/tests/1.in", "2 2"),
        ("data/secret/tests/1.ans", "4"),
        ("data/unconfirmed/hardened-words.in", "two two"),
        ("data/unconfirmed/hardened-words.ans", "four"),
    ] {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let token = course.add_user("Ada");
    let site = course.serve(&["--problem", folder.to_str().unwrap()]);
    let ada = Client::with_token(&site.url, &token);
    let result = ada.wait_until(ada.submit("hardened", "adds.c"), "done");
    assert_eq!(result["verdict"], "AC");
    assert_eq!(result["max_score"], 1.0);
}
