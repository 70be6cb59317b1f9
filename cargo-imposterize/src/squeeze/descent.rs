//! From a trace to a checked test, in each of the three ways.

use anyhow::Result;

use super::case::Case;
use super::judge::revision::Comparison;
use super::judge::user::{self, User};
use super::judge::{Evidence, panic};
use super::trace::Outcome;
use super::write::{Demand, Draft, Expected, drafts, first_that_holds, seen_on_good};
use super::{progress, report};
use crate::console::{detail, say, spinner, warn};

/// So many calls are drafted at most, since each costs compile time.
const MOST_DRAFTED: usize = 16;

pub fn by_revision(case: &mut Case<'_>, evidence: &Evidence) -> Result<Option<Draft>> {
    let good = case.good.clone().unwrap_or_default();
    progress("Comparing", format!("them with those on {good}"));
    let bar = spinner("comparing");
    let Some((catalog, runs)) = case.traced_on_good(&evidence.trace.ends)? else {
        bar.suspend(|| warn(format!("{good} does not build with its functions traced")));
        return Ok(None);
    };
    let comparison = Comparison::of(evidence, &catalog, &runs);
    leave_answers(evidence, &comparison)?;
    let cause =
        comparison.cause(evidence, |function, text| case.is_cured_by(evidence, function, text))?;
    let suspects = comparison.suspects(evidence, cause);
    let cure = cause.map_or("none", |function| &evidence.catalog.functions[function].name);
    detail("Decided", format!("on the function whose good text cures the test: {cure}"));
    for &suspect in &suspects {
        detail("Suspecting", report::question(evidence, suspect));
    }

    let climbs = suspects.iter().flat_map(|&suspect| {
        let wrong = evidence.trace.upwards(suspect).filter(|&call| comparison.is_wrong(call));
        wrong.enumerate().map(move |(height, call)| (height, call, suspect))
    });
    let mut climbs: Vec<_> = climbs.collect();
    climbs.sort_by_key(|(height, ..)| *height);
    let inherited = case.inherited();
    let each = climbs.iter().filter_map(|&(_, call, _)| {
        Some(drafts(evidence, call, &Expected::As(comparison.right[call].as_ref()?), &inherited))
    });
    let mut draft = checked(case, evidence, each, Demand::FailButPassOnGood)?;
    let is_of_cause = |draft: &Draft| Some(evidence.trace.calls[draft.call].function) == cause;
    if let Some(cause) = cause.filter(|_| !draft.as_ref().is_some_and(is_of_cause)) {
        draft = by_looking_again(case, evidence, &comparison.calls_of(evidence, cause))?.or(draft);
    }
    bar.finish_and_clear();

    let written = draft.as_ref().map(|draft| {
        let climb = climbs.iter().find(|(_, call, _)| *call == draft.call && !is_of_cause(draft));
        climb.map_or(draft.call, |(.., suspect)| *suspect)
    });
    let culprit = written.or(suspects.first().copied());
    if let Some(culprit) = culprit {
        let good = report::Good { name: &good, comparison: &comparison };
        report::way_down(evidence, culprit, &case.lab, Some(&good));
        explain_a_climb(evidence, culprit, draft.as_ref());
    }
    let is_shown =
        |function| culprit.is_some_and(|call| evidence.trace.calls[call].function == function);
    if let Some(cause) = cause.filter(|&cause| !is_shown(cause))
        && let Some(call) = evidence.trace.calls.iter().position(|call| call.function == cause)
    {
        say(format!(
            "\nThe defect is in {}: with its text from {good}, the test passes.",
            report::location(evidence, call, &case.lab)
        ));
    }
    Ok(draft)
}

/// For `calls` whose result no trace shows, or that the good revision has not made: it is asked.
fn by_looking_again(
    case: &mut Case<'_>,
    evidence: &Evidence,
    calls: &[usize],
) -> Result<Option<Draft>> {
    let inherited = case.inherited();
    let drafted = |call, expected: &Expected<'_>| drafts(evidence, call, expected, &inherited);
    let probes =
        calls.iter().map(|&call| drafted(call, &Expected::ToBeSeen)).filter(|own| !own.is_empty());
    let probes: Vec<_> = probes.take(MOST_DRAFTED).flatten().collect();
    let seen = seen_on_good(&probes, evidence, &mut case.lab, &case.subject)?;
    let each = seen.iter().map(|(&call, text)| drafted(call, &Expected::Seen(text)));
    checked(case, evidence, each, Demand::FailButPassOnGood)
}

/// For the benchmark, whose script answers questions as the good revision would.
fn leave_answers(evidence: &Evidence, comparison: &Comparison) -> Result<()> {
    let Some(path) = std::env::var_os("IMPOSTERIZE_SQUEEZE_ANSWERS") else { return Ok(()) };
    let each = comparison.verdicts.iter().enumerate();
    let lines =
        each.map(|(call, verdict)| format!("{}\0{verdict:?}\0", report::question(evidence, call)));
    crate::files::replace(path.as_ref(), &lines.collect::<String>())
}

pub fn by_panic(case: &mut Case<'_>, evidence: &Evidence) -> Result<Option<Draft>> {
    let Some(culprit) = panic::innermost(&evidence.trace) else { return Ok(None) };
    let inherited = case.inherited();
    let each = evidence
        .trace
        .upwards(culprit)
        .map(|call| drafts(evidence, call, &Expected::NoPanic, &inherited));
    let draft = checked(case, evidence, each, Demand::PanicAlike)?;
    report::way_down(evidence, culprit, &case.lab, None);
    say("\nIf it is right to panic on these arguments, look at its caller.");
    explain_a_climb(evidence, culprit, draft.as_ref());
    Ok(draft)
}

pub fn by_answers(case: &mut Case<'_>, evidence: &Evidence) -> Result<Option<Draft>> {
    let user = User::at_the_terminal(&case.lab.stop);
    let Some(culprit) =
        user::descend(evidence, |call| user.judge(&report::question(evidence, call)))?
    else {
        say("\nNo call was found wrong, so the test itself may be.");
        return Ok(None);
    };
    report::way_down(evidence, culprit, &case.lab, None);
    let inherited = case.inherited();
    let drafted = |call, expected: &Expected<'_>| drafts(evidence, call, expected, &inherited);
    let mut from = Some(culprit);
    while let Some(start) = from {
        let bare = evidence.trace.upwards(start).map(|call| drafted(call, &Expected::NoPanic));
        let Some(bare) = checked(case, evidence, bare, Demand::Nothing)? else { break };
        explain_a_climb(evidence, start, Some(&bare));
        while let Some(typed) = right_values(&user, evidence, bare.call)? {
            if let Some(draft) =
                checked(case, evidence, [drafted(bare.call, &typed)], Demand::Fail)?
            {
                return Ok(Some(draft));
            }
            say("A test that asserts that does not compile, or it passes.");
            if matches!(typed, Expected::NoPanic) {
                break;
            }
        }
        from = evidence.trace.calls[bare.call].caller;
    }
    Ok(None)
}

/// `None` if the user has none to give.
fn right_values(
    user: &User,
    evidence: &Evidence,
    call: usize,
) -> Result<Option<Expected<'static>>> {
    say(format!("\n{}", report::question(evidence, call)));
    let outcome = &evidence.trace.calls[call].outcome;
    let has_result =
        !matches!(evidence.function_of(call).signature.output, syn::ReturnType::Default);
    let mut typed = Vec::new();
    for (slot, name) in report::slots(evidence, call).into_iter().enumerate() {
        let prompt = format!("What is the right value of {name}, as Rust? (Enter to pass)");
        let answer = if slot > 0 || has_result { user.ask(&prompt)? } else { None };
        typed.push(answer.filter(|answer| !answer.is_empty()));
    }
    Ok(match typed.iter().any(Option::is_some) {
        true => Some(Expected::Typed(typed)),
        false => (!matches!(outcome, Outcome::Returned(_))).then_some(Expected::NoPanic),
    })
}

/// `each` has the drafts of one call after another, the best first.
fn checked(
    case: &mut Case<'_>,
    evidence: &Evidence,
    each: impl IntoIterator<Item = Vec<Draft>>,
    demand: Demand,
) -> Result<Option<Draft>> {
    let mut all = Vec::new();
    for draft in each.into_iter().filter(|own| !own.is_empty()).take(MOST_DRAFTED).flatten() {
        if all.iter().all(|known: &Draft| known.items != draft.items) {
            all.push(draft);
        }
    }
    Ok(first_that_holds(&all, demand, evidence, &mut case.lab, &case.subject)?.cloned())
}

fn explain_a_climb(evidence: &Evidence, culprit: usize, draft: Option<&Draft>) {
    if let Some(draft) = draft.filter(|draft| draft.call != culprit) {
        let [inner, outer] = [culprit, draft.call].map(|call| &evidence.function_of(call).name);
        say(format!(
            "\nThat call of `{inner}` cannot be written as a test, so this one calls `{outer}`."
        ));
    }
}
