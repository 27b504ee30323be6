#include "scratch.hpp"

namespace transnn::test {

TEST_CASE("bad values are refused by name") {
  const Scratch scratch;
  scratch.refused("run paper --initial 1,zed", {"--initial", "zed"});
  scratch.refused("run paper --recovery 1.2", {"model.recovery is 1.2", "between 0 and 1"});
  scratch.refused("run paper --transmission nan", {"model.transmission is nan"});
  scratch.refused("run paper --transmission 0,5", {"point for decimals"});
  scratch.refused("run paper --recovery 20%", {"--recovery", "20%", "no number"});
  scratch.refused("run paper --steps -5", {"model.steps is -5"});
  scratch.refused("run paper --steps 1000000000000", {"model.steps", "10,000,000"});
  scratch.refused("run paper --steps 2.5", {"whole"});
  scratch.refused("run paper --trajectories 0", {"sampling.trajectories is 0"});
  scratch.refused("run paper --set sampling.half_width=1e-9", {"1e-09", "widen"});
  scratch.refused("run paper --set model.recovry=0.1", {"did you mean model.recovery?"});
  scratch.refused("run paper --set 'model.recovery={1=0.1}'", {"no value for the node \"2\""});
  scratch.refused("run paper --set 'initial.probability={q=0.1}'", {"\"q\""});
  scratch.refused("run paper --initial 1 --set initial.count=1", {"cannot go with"});
  scratch.refused("run paper --set initial.nodes=", {"nobody starts infected"});
  scratch.refused("run paper --set network.nodes=5", {"does not apply"});
  scratch.refused("run paper --set validate.require_bound=true", {"validate.bound"});
}

TEST_CASE("bad command lines are refused with a way on") {
  const Scratch scratch;
  scratch.refused("", {"--help"});
  scratch.refused("rnu paper", {"did you mean run?"});
  scratch.refused("run papr", {"did you mean paper?"});
  scratch.refused("run", {"--network"});
  scratch.refused("run paper bound", {"unexpected argument bound"});
  scratch.refused("run paper --trajectorys 5", {"did you mean --trajectories?"});
  scratch.refused("run paper --half-width 0.1", {"--set sampling.half_width="});
  scratch.refused("run paper --out", {"--out"});
  scratch.refused("run paper --threads 0", {"--threads is 0"});
  scratch.refused("run paper --simd fast", {"baseline"});
  scratch.refused("run paper --json", {"does not apply"});
  for (const char* shard : {"0/2", "3/2", "2", "1/0", "a/b"}) {
    scratch.refused(std::string("run paper --shard ") + shard, {"I/N"});
  }
  scratch.refused("sweep paper", {"no [sweep] table"});
  scratch.refused("report nowhere", {"nowhere"});
}

TEST_CASE("bad files are refused with their line") {
  const Scratch scratch;
  scratch.write("key.toml", "[network]\nlinks = [['a', 'b']]\n\n[model]\ntransmision = 0.1\n");
  scratch.refused("run key.toml", {"key.toml:5", "model.transmission"});
  scratch.write("syntax.toml", "[model]\nrecovery = .5\n");
  scratch.refused("run syntax.toml", {"syntax.toml:2"});
  scratch.write("empty.toml", "");
  scratch.refused("run empty.toml", {"empty.toml"});
  scratch.refused("run missing.toml", {"missing.toml"});
  const std::string run = "run --recovery 0.2 --steps 5 --initial a --network net.csv";
  scratch.refused(run, {"net.csv"});
  scratch.write("net.csv", "");
  scratch.refused(run, {"net.csv"});
  scratch.write("net.csv", "a,b,0.1\nb,c,0.1\nc\n");
  scratch.refused(run, {"net.csv:3"});
  scratch.write("net.csv", "source,target,weight\na,b,0.1\nb,c,7\n");
  scratch.refused(run, {"net.csv:3", "model.transmission"});
  scratch.write("net.csv", "a,b,0.2\nb,a,0.6\n");
  scratch.refused(run, {"directed"});
  scratch.refused("run net.csv", {"--network"});
}

TEST_CASE("bad control is refused") {
  const Scratch scratch;
  scratch.refused("run paper --set control.beta=1.5", {"control.beta is 1.5"});
  scratch.refused("run paper --set control.cost=-1", {"control.cost is -1"});
  scratch.refused("run paper --set control.policies=mpd", {"mpd", "mdp"});
  scratch.refused("run paper --set control.policies=mdp,mdp", {"twice"});
  scratch.refused("run paper --set control.policies=schedule", {"control.schedule"});
  scratch.refused("run bound --set control.beta=0.5", {"control.cost"});
  const std::string plan =
      "run paper --set control.policies=schedule --set control.schedule=plan.csv";
  scratch.write("plan.csv", "step,node\n0,zed\n");
  scratch.refused(plan, {"plan.csv:2", "zed"});
  scratch.write("plan.csv", "step,node\n10,1\n");
  scratch.refused(plan, {"plan.csv:2", "10"});
  scratch.refused("run control-large --set control.policies=mdp", {"control.policies"});
  scratch.refused("run " + plain_job + " --set validate.exact=true", {"exact"});
}

TEST_CASE("a job that cannot fit is refused before it allocates") {
  const Scratch scratch;
  scratch.refused("run " + plain_job + " --set network.nodes=100000 --steps 10000000",
                  {"TB of memory"});
  scratch.refused(
      "run " + plain_job + " --set network.nodes=90000000 --set network.mean_degree=1e6", {});
  scratch.refused("run " + plain_job + " --set network.nodes=50000000 --steps 5000",
                  {"a run of 50,000,000 nodes"});
  if (sanitized) return;  // A sanitizer reserves terabytes of addresses.
  const std::string capped = "ulimit -v 400000; transnn run " + plain_job + " --threads 2";
  const Outcome large = scratch.shell(capped + " --set network.nodes=100000 --steps 500");
  CHECK(large.status == 2);
  CHECK(says(large.err, "ulimit -v"));
  CHECK(scratch.files("").empty());
  CHECK(scratch.shell(capped).status == 0);
}

}  // namespace transnn::test
