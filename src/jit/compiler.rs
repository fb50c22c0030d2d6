//! The compiler: a function from a [`Request`] to native code that is yet to be installed.
//!
//! ```text
//! request ─ specialize ─▶ graph ─ opt ─▶ graph ─ codegen ─▶ code, exits and assumptions
//! ```

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::codegen::Backend;
use super::graph::{Graph, Widening};
use super::native::Code;
use super::obstacle::Obstacle;
use super::parallel::{Footprint, Kernel, Plan};
use super::request::{Assumption, Request};
use super::signature::{Role, Signature, VersionId};
use super::specialize::{Refusal, Specialized, specialize};
use super::{Listing, opt};
use crate::ir::Site;

/// About what the smallest compile takes, and what each unit of [`Graph::size`] adds.
pub const LEAST_TIME: Duration = Duration::from_micros(150);
const TIME_PER_NODE: Duration = Duration::from_micros(5);

/// The answer to a request.
pub struct Response {
    pub version: VersionId,
    pub time: Duration,
    pub result: Result<Compiled, Failure>,
}

pub struct Compiled {
    pub code: Code,
    /// The other versions that it calls, in the order of the code's links.
    pub callees: Vec<Signature>,
    pub assumptions: BTreeSet<Assumption>,
    /// The instructions that it holds, those of inlined functions too.
    pub covered: FxHashSet<Site>,
    pub kernel: Option<Kernel>,
    pub widenings: Vec<(Site, Result<Widening, Obstacle>)>,
    /// The graph after each step, if the request asks for that listing.
    pub stages: Vec<(&'static str, Graph)>,
    /// Cranelift's IR or the machine code, if it asks for one of those.
    pub listing: String,
}

pub enum Failure {
    /// This function or loop cannot be compiled.
    Refused(Refusal),
    /// It cannot run apart from the program's thread.
    Sequential(Obstacle),
    /// It would take about this long, which is past the request's limit.
    TooSlow(Duration),
    /// Nothing can be compiled on this system, for this reason.
    Unavailable(String),
}

impl From<Obstacle> for Failure {
    fn from(obstacle: Obstacle) -> Failure {
        Failure::Sequential(obstacle)
    }
}

/// Keeps only what makes later compiles faster: Cranelift's buffers, and the stubs.
#[derive(Default)]
pub struct Compiler {
    backend: Option<Backend>,
}

impl Compiler {
    pub fn compile(&mut self, request: &Request) -> Response {
        let started = Instant::now();
        let result = self.run(request);
        Response { version: request.version, time: started.elapsed(), result }
    }

    fn run(&mut self, request: &Request) -> Result<Compiled, Failure> {
        let plan = request.plan.clone().transpose()?;
        let Specialized { mut graph, mut callees, assumptions, covered } = specialize(request)?;
        let mut stages = Vec::new();
        let mut inspect = |step, graph: &Graph| {
            debug_assert_eq!(graph.verify(), Ok(()), "after {step}");
            if request.listing == Some(Listing::Graph) {
                stages.push((step, graph.clone()));
            }
        };
        inspect("specialize", &graph);
        opt::escape(&mut graph, &request.lessons);
        inspect("escape", &graph);
        opt::isolate::check_objects(&graph, request)?;
        let kernel =
            plan.map(|plan| kernel(&mut graph, request, plan, &mut callees)).transpose()?;
        opt::lower(&mut graph, &request.lessons);
        inspect("lower", &graph);
        if graph.is_isolated {
            opt::isolate::cut_off_runtime(&mut graph, request.signature.site)?;
            inspect("isolate", &graph);
        }
        let expected_time = LEAST_TIME + TIME_PER_NODE * graph.size() as u32;
        if expected_time > request.time_limit {
            return Err(Failure::TooSlow(expected_time));
        }
        for (name, pass) in opt::PASSES {
            graph.credit(None);
            pass(&mut graph, &request.lessons);
            inspect(name, &graph);
        }
        let backend = match &mut self.backend {
            Some(backend) => backend,
            none => none.insert(Backend::new(request.sampling.is_some())?),
        };
        let (code, listing) = backend.compile(request, &graph, callees.len())?;
        Ok(Compiled {
            code,
            callees,
            assumptions,
            covered,
            kernel,
            widenings: graph.widenings,
            stages,
            listing,
        })
    }
}

fn kernel(
    graph: &mut Graph,
    request: &Request,
    plan: Arc<Plan>,
    callees: &mut [Signature],
) -> Result<Kernel, Obstacle> {
    let footprint = Footprint::of(graph, request, &plan)?;
    // Nothing tells which lists a callee reaches.
    let role = Role::Callee { may_read_lists: footprint.stored.is_empty() };
    callees.iter_mut().for_each(|callee| callee.role = role);
    Ok(Kernel { plan, footprint })
}
