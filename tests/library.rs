//! Tests of the library, through its public API.

use std::cell::RefCell;
use std::io::Read;
use std::rc::Rc;
use std::time::Duration;

use dvr::{Builder, Engine, ErrorKind, Language, Mode, Value};

fn speaking(language: &str) -> Builder {
    Engine::builder().language(Language::from_name(language).unwrap())
}

/// An engine for each way to run code.
fn engines() -> [Engine; 3] {
    let interpreter = Engine::builder().mode(Mode::Interpreter);
    [interpreter, Engine::builder(), Engine::builder().jit_threshold(0)].map(Builder::build)
}

#[test]
fn every_language_runs_with_supplied_input_and_captured_output() {
    for (language, program, output) in [
        ("dvr", "pt(inpi() * 2)", "42\n"),
        ("virth", "print input() * 2", "42\n"),
        ("dpl", "(* cmdline 2)", "42\n"),
        ("linecode", "vknrkw1*vkn2", "k: 42"),
        ("decimal", "write(num(read()) * 2);", "42"),
    ] {
        let mut engine = speaking(language).input("21\n".as_bytes()).arguments(["21"]).build();
        engine.run(program).unwrap();
        assert_eq!(engine.take_output(), output);
        assert_eq!(engine.take_output(), "");
    }
}

#[test]
fn output_can_go_to_a_writer() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    Engine::builder().output(writer).build().run("pt(1)").unwrap();
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    assert_eq!(output, "1\n");
}

#[test]
fn a_dictionary_passes_to_and_from_a_host() {
    let pair = Value::from(vec![Value::from(1), Value::from(2)]);
    let given = vec![("b".into(), 1.into()), (pair, Value::Dict(vec![]))];
    for mut engine in engines() {
        engine.run("fn add(d)\n d.0 = d.(\"b\") + len(d.([1, 2]))\n ret d\nend").unwrap();
        let expected = [&given[..], &[(0.into(), 1.into())]].concat();
        assert_eq!(engine.call("add", &[Value::Dict(given.clone())]), Ok(Value::Dict(expected)));
        let refused = engine.call("add", &[Value::Dict(vec![(Value::None, 1.into())])]);
        assert!(refused.unwrap_err().to_string().contains("as a key"));
        engine.run("cycle = dict(); cycle.0 = cycle").unwrap();
        assert!(engine.get("cycle").is_err());
    }
}

#[test]
fn values_come_back_as_they_went() {
    let values = [
        Value::None,
        i64::MIN.into(),
        0.5.into(),
        "身長".into(),
        Value::BigInt(format!("-{}", "9".repeat(30))),
    ];
    let list = Value::from(values.to_vec());
    for mut engine in engines() {
        engine.run("fn same(x) -> x").unwrap();
        for value in values.iter().chain([&list]) {
            assert_eq!(engine.call("same", std::slice::from_ref(value)).as_ref(), Ok(value));
        }
        assert_eq!(engine.get("same"), Ok(Value::Function("same".into())));
    }
}

#[test]
fn a_value_takes_the_form_of_its_language() {
    let through = |language, value: Value| {
        let mut engine = speaking(language).build();
        engine.set("x", value).and_then(|()| engine.get("x")).map_err(|error| error.kind())
    };
    assert_eq!(through("dvr", true.into()), Ok(Value::Int(1)));
    assert_eq!(through("dvr", Value::BigInt("12".into())), Ok(Value::Int(12)));
    assert_eq!(through("dvr", Value::BigInt("twelve".into())), Err(ErrorKind::Runtime));
    assert_eq!(through("virth", true.into()), Ok(Value::Bool(true)));
    assert_eq!(through("virth", 2.0.into()), Ok(Value::Int(2)));
    assert_eq!(through("virth", i64::MAX.into()), Ok(Value::Float((1_u64 << 63) as f64)));
    assert_eq!(through("decimal", 0.1.into()), Ok(Value::Decimal("0.1".into())));
    assert_eq!(through("decimal", f64::NAN.into()), Err(ErrorKind::Runtime));
    assert_eq!(through("dpl", 0.5.into()), Err(ErrorKind::Runtime));
}

#[test]
fn a_whole_number_from_virth_is_an_integer_in_either_tier() {
    for mode in [dvr::Mode::Interpreter, dvr::Mode::Jit] {
        let mut engine = speaking("virth").mode(mode).build();
        engine.run("for i = 1 to 400 whole = max(i, 0.5) next").unwrap();
        assert_eq!(engine.get("whole"), Ok(Value::Int(400)));
    }
}

#[test]
fn a_list_that_cannot_be_copied_is_an_error() {
    let mut engine = Engine::builder().max_memory(1 << 20).build();
    assert_eq!(engine.eval("a = [1]; a + [a]").unwrap_err().kind(), ErrorKind::Limit);
    let doubling = "a = [1]; fr i = 1 to 99 tn; a = [a, a]; end; a";
    assert_eq!(engine.eval(doubling).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn many_calls_from_the_host_leave_no_garbage() {
    let mut engine = Engine::builder().max_memory(1 << 20).build();
    engine.run("fn size(s) -> len(s)").unwrap();
    let text = Value::from("x".repeat(300_000));
    for _ in 0..50 {
        assert_eq!(engine.call("size", std::slice::from_ref(&text)), Ok(300_000.into()));
        engine.set("kept", text.clone()).unwrap();
    }
}

#[test]
fn a_hot_loop_calls_the_host_once_a_pass() {
    for mut engine in engines() {
        let seen = Rc::new(RefCell::new(Vec::new()));
        let log = Rc::clone(&seen);
        engine.register("note", move |arguments| {
            log.borrow_mut().extend_from_slice(arguments);
            Ok(2.into())
        });
        assert_eq!(engine.eval("s = 0; fr i = 1 to 5000 tn s += note(i); s"), Ok(10_000.into()));
        assert_eq!(*seen.borrow(), (1..=5000).map(Value::Int).collect::<Vec<_>>());
    }
}

#[test]
fn a_host_function_that_panics_fails_the_script() {
    for mut engine in engines() {
        engine.register("broken", |_| panic!("out of order"));
        let error = engine.run("fn f() -> broken()\nf()").unwrap_err();
        assert_eq!(error.to_string(), "<string>:1:11: `broken` panicked: out of order");
    }
}

#[test]
fn errors_are_values_with_a_place_and_the_engine_goes_on() {
    for mut engine in engines() {
        let error = engine.run_named("a.dvr", "a = 1\r\nfn f(x) -> a / x\r\nf(0)").unwrap_err();
        assert_eq!((error.kind(), error.place().unwrap().line), (ErrorKind::Runtime, 2));
        assert!(error.report().contains("a.dvr:3:1"), "{}", error.report());
        assert_eq!(engine.run("a = 2; (").unwrap_err().kind(), ErrorKind::Syntax);
        assert_eq!(engine.run("exit(3)").unwrap_err().kind(), ErrorKind::Exit(3));
        assert_eq!(engine.call("f", &[]).unwrap_err().kind(), ErrorKind::Runtime);
        assert_eq!(engine.call("a", &[]).unwrap_err().kind(), ErrorKind::Runtime);
        assert_eq!(engine.call("gone", &[]).unwrap_err().place(), None);
        assert_eq!(engine.check("a = 3"), Ok(()));
        assert_eq!(engine.call("f", &[4.into()]), Ok(0.25.into()));
    }
}

#[test]
fn the_sandbox_is_on_until_it_is_turned_off() {
    let program = "write(1); write(system(\"echo a&& echo b>&2\"));";
    assert!(speaking("decimal").build().run(program).unwrap_err().message().contains("sandbox"));
    let mut engine = speaking("decimal").sandbox(false).build();
    engine.run(program).unwrap();
    assert_eq!(engine.take_output().lines().collect::<Vec<_>>(), ["1a", "b", "0"]);
}

#[test]
fn limits_end_a_run_and_not_the_engine() {
    let mut engine = Engine::builder().timeout(Duration::from_millis(200)).build();
    for _ in 0..2 {
        assert_eq!(engine.run("wl 1 tn; end").unwrap_err().kind(), ErrorKind::Timeout);
    }
    let mut engine = Engine::builder().max_memory(1 << 20).build();
    assert_eq!(engine.run("a = []; wl 1 tn; a + [[1]]; end").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(engine.eval("a = 0; 2"), Ok(2.into()));
    assert_eq!(engine.eval("len([0] * 1000)"), Ok(1000.into()));
    assert!(engine.run("wl 1 tn; pt(1); end").unwrap_err().message().contains("memory limit"));
}

#[test]
fn another_thread_interrupts_one_run() {
    for mut engine in engines() {
        let (started, has_started) = std::sync::mpsc::channel();
        engine.register("started", move |_| Ok(started.send(()).is_ok().into()));
        let interrupter = engine.interrupter();
        std::thread::spawn(move || has_started.recv().map(|()| interrupter.interrupt()));
        let error = engine.run("n = 7; started(); wl 1 tn; end").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert_eq!(engine.eval("fr i = 1 to 9 tn n += 1; n"), Ok(16.into()));
    }
}

#[test]
fn a_small_thread_can_nest_and_recurse_deeply() {
    let work = || {
        for mut engine in engines() {
            let nested = format!("{}1{}", "(".repeat(1000), ")".repeat(1000));
            assert_eq!(engine.eval(&nested), Ok(1.into()));
            assert_eq!(
                engine.eval("fn f(n) -> if n tn 1 + f(n - 1) el 0; f(99999)"),
                Ok(99_999.into())
            );
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn engines_share_nothing_even_one_inside_another() {
    let mut inner = Engine::new();
    inner.run("a = 1").unwrap();
    let mut outer = Engine::new();
    outer.register("inner", move |_| inner.eval("a += 1; a").map_err(|error| error.to_string()));
    assert_eq!(outer.eval("a = 10; [inner(), inner(), a]"), Ok(vec![2, 3, 10].into()));
}

#[test]
fn hot_code_sees_what_the_host_changes() {
    for mut engine in engines() {
        engine
            .run("k = 1\nfn sum()\ns = 0\nfr i = 1 to 1000 tn s += k * abs(-1)\nret s\nend")
            .unwrap();
        assert_eq!(engine.call("sum", &[]), Ok(1000.into()));
        engine.set("k", 2).unwrap();
        assert_eq!(engine.call("sum", &[]), Ok(2000.into()));
        engine.register("abs", |_| Ok(3.into()));
        assert_eq!(engine.call("sum", &[]), Ok(6000.into()));
    }
}

#[test]
fn a_source_that_runs_again_assigns_its_globals_again() {
    for mut engine in engines() {
        for n in 1..=300 {
            engine.set("n", n).unwrap();
            let program = "k = n * 2; fn f() -> k; s = 0; fr i = 1 to 10 tn s += f(); s";
            assert_eq!(engine.eval(program), Ok((20 * n).into()));
        }
    }
}
