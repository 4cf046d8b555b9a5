/* What each task really gets once its share has become a weight in a tree of cgroups. */
#ifndef QO_PLATFORM_CGROUP_WEIGHTS_H
#define QO_PLATFORM_CGROUP_WEIGHTS_H

#include "platform/cgroup/cgroup.h"

/* Like cgroups, under one parent or in one pod. */
typedef struct qo_container {
    const qo_reservation *reservation; /* the first */
    int64_t millicores;
    size_t copies;
} qo_container;

/* What is busy beside the tasks, under their parent. */
typedef enum qo_neighbours {
    QO_NO_NEIGHBOURS,
    QO_DEFAULT_NEIGHBOUR, /* one that sets no shares */
    QO_SMALL_NEIGHBOURS,  /* of 100 millicores each, in all that the tasks leave */
    QO_OTHER_PODS         /* that ask for all that the tasks leave; the kubelet sets the weights */
} qo_neighbours;

typedef struct qo_cgroup_tree {
    const qo_exporter *exporter;
    qo_container *at;
    size_t count;
    size_t in_pod, pods; /* the first so many share a pod, of which there are `pods` */
    qo_neighbours neighbours;
    bool by_systemd; /* and not by a container runtime */
} qo_cgroup_tree;

/* With every task of the result. `as_replicas` gives the copies of a task the least of their
 * shares, and warns if that matters. Clear the tree even if this fails. */
qosopt_status qo_tree_of_tasks(const qo_exporter *exporter, bool as_replicas, qo_cgroup_tree *tree);
void qo_cgroup_tree_clear(qo_cgroup_tree *tree);

/* The least share among the copies of its task. */
int64_t qo_replica_share(const qosopt_result *result, const qo_reservation *reservation);

/* Warns of each rule under which a task gets less than its share, when their parent has this part
 * of the CPUs. The sentence starts with `when`, and `fix` follows it. */
qosopt_status qo_warn_of_losses(const qo_cgroup_tree *tree, double part, const char *when,
                                const char *fix);

/* For tasks that are alone in a slice at the top: the CPUWeight with which it keeps their shares
 * against busy services and users. It says how to set that, and what is lost all the same. */
qosopt_status qo_weigh_slice(const qo_cgroup_tree *tree, const char *slice, int64_t *weight);

/* The same where the kubelet sets the weight of their slice. */
qosopt_status qo_warn_of_node_services(const qo_cgroup_tree *tree);

#endif
