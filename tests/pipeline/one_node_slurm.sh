#!/usr/bin/env bash
# Starts munge and a one-node Slurm in FOLDER, then runs COMMAND against it.
# Usage: unshare --net --pid --fork --mount-proc one_node_slurm.sh FOLDER COMMAND...
set -euo pipefail
folder=$1
shift
mkdir -p "$folder/state" "$folder/spool"
ip link set lo up
ip address add 127.0.0.2/8 dev lo
host=$(hostname -s)

head -c 1024 /dev/urandom >"$folder/key"
chmod 600 "$folder/key"
munged --force --key-file "$folder/key" --socket "$folder/munge" --pid-file "$folder/munge.pid" \
  --log-file "$folder/munge.log" --seed-file "$folder/munge.seed"

export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.txt
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
# The plugin strips SLURM_* variables, so the file must also be where Slurm looks by default.
mount --bind "$folder" /etc/slurm
slurmctld
slurmd
for _ in $(seq 60); do
  [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
  sleep 0.5
done
"$@"
