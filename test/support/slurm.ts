import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { scratchFolder } from "./scratch.js";

/** A real Slurm of two nodes, on loopback and in a scratch folder. It needs neither munge nor an init system. */
export async function startSlurm() {
  const folder = scratchFolder();
  const [host, user] = [hostname().split(".")[0], userInfo().username];
  const [control, ...ports] = await freePorts(3);
  const config = join(folder, "slurm.conf");
  for (const name of ["state", "n1", "n2"]) mkdirSync(join(folder, name));
  writeFileSync(
    config,
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${control}
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/none
CredType=cred/none
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/%n
SlurmctldPidFile=${folder}/control.pid
SlurmdPidFile=${folder}/%n.pid
SlurmctldLogFile=${folder}/control.log
SlurmdLogFile=${folder}/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
${ports.map((port, at) => `NodeName=n${at + 1} NodeHostname=${host} NodeAddr=127.0.0.1 Port=${port} CPUs=1`).join("\n")}
PartitionName=test Nodes=n1,n2 Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF: config, PATH: `${process.env.PATH}:/usr/sbin` };
  const daemons = [["slurmctld"], ["slurmd", "-N", "n1"], ["slurmd", "-N", "n2"]].map(([program, ...words]) =>
    spawn(program, ["-D", ...words], { env, cwd: folder, stdio: "ignore" }),
  );
  const ended = Promise.all(daemons.map((daemon) => once(daemon, "exit")));
  return {
    config,
    async stop() {
      for (const daemon of daemons) daemon.kill();
      await ended;
    },
  };
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
