#!/bin/bash
# shock-cloud: 5600 x 4000 cells to t = 1.2, in blocks of 350 x 250. Written by rmhd job.
# Estimates, for 5760 steps at 200 ns per cell and stage, with perfect scaling:
#   time    36 core-hours, or 0.14 hours here
#   memory  77.5 MiB a rank, 9.69 GiB a node
#   output  6.01 GiB: 2 snapshots of 1.34 GiB and 2 checkpoints of 1.67 GiB
#SBATCH --job-name=shock-cloud-5600x4000
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=128
#SBATCH --cpus-per-task=1
#SBATCH --time=02:00:00
#SBATCH --signal=USR1@150
#SBATCH --requeue
#SBATCH --open-mode=append

export SLURM_EXPORT_ENV=ALL # the ranks get this script's environment, even after --export=NONE
# Submitted from inside another job, this one may have that one's limit of memory too, and srun refuses two.
[[ ${SLURM_MEM_PER_CPU+1}${SLURM_MEM_PER_GPU+1}${SLURM_MEM_PER_NODE+1} == 11* ]] && unset "${!SLURM_MEM_PER_@}"
# The signal handlers of UCX and PSM clash with Go's.
export UCX_ERROR_SIGNALS= IPATH_NO_BACKTRACE=1 HFI_NO_BACKTRACE=1

out=out/shock-cloud-5600x4000
trap : TERM # outlive the ranks, which checkpoint on this signal
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores --kill-on-bad-exit=0 --wait=60 \
  rmhd run --restart --out="$out" --wall-time=1h55m --threads="$SLURM_CPUS_PER_TASK" \
  shock-cloud 'mesh.cells=[5600,4000]' scheme.name=CT5 time.cfl=auto
status=$?

# Status 75 means stopped early. Queue again if this attempt was preempted or
# took a step, and the job is still running or was preempted, not cancelled.
summary() { sed -n "s/^ *\"$1\": \([0-9]*\),$/\1/p" <"$out/summary.json"; }
if [[ $status == 75 ]]; then
  read -r state preempted ended < <(SLURM_TIME_FORMAT=%s squeue -h -j "$SLURM_JOB_ID" -O State,PreemptTime,EndTime)
  if [[ $preempted == [1-9]* || $(summary steps) -gt $(summary first_step) ]] &&
    [[ $state == RUNNING || $state == SIGNALING || $state == COMPLETING && $preempted == "$ended" ]]; then
    scontrol requeue "$SLURM_JOB_ID"
  fi
fi
exit "$status"
