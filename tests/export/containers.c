/* The exports for Kubernetes and Compose, read back by the tools that they are for. */
#include "export/fixture.h"

static void enter(void) {
    qo_scratch_enter();
    qo_scratch_write("pod.yaml",
                     "platform: {scheduler: cgroup, cpus: 4, bandwidth: 90%}\n"
                     "objective: min-bandwidth\n"
                     "defaults: {rate: 25fps, deadline: 3 frames, min_probability: 99%}\n"
                     "tasks:\n"
                     "  - {name: big, execution: {constant: 33ms}}\n"
                     "  - {name: small, count: 3, execution: {constant: 3.6ms}}\n");
}

TestSuite(export_containers, .init = enter, .fini = qo_scratch_leave);

static void write_workload(const char *kind) {
    const bool is_pod = strcmp(kind, "Pod") == 0;
    char text[600];
    snprintf(text, sizeof text,
             "{\"apiVersion\": \"%s\", \"kind\": \"%s\", \"metadata\": {\"name\": \"web\"}, %s"
             "\"spec\": {\"containers\": [{\"name\": \"log\", \"image\": \"tail\"}, {\"name\": "
             "\"big\", \"image\": \"ffmpeg\", \"resources\": {\"requests\": {\"memory\": "
             "\"1Gi\"}}}]}}%s\n",
             is_pod ? "v1" : "apps/v1", kind, is_pod ? "" : "\"spec\": {\"template\": {",
             is_pod ? "" : "}}");
    qo_scratch_write("web.yaml", text);
}

static void expect_patched(qo_process run, const char *kind) {
    json_t *const object = qo_process_json(run, 0);
    json_t *spec = json_object_get(object, "spec");
    if (strcmp(kind, "Pod") != 0)
        spec = json_object_get(json_object_get(spec, "template"), "spec");
    json_t *const containers = json_object_get(spec, "containers");
    json_t *const wanted = json_loads(
        "{\"name\": \"big\", \"image\": \"ffmpeg\", \"resources\": {\"requests\": {\"memory\": "
        "\"1Gi\", \"cpu\": \"892m\"}, \"limits\": {\"cpu\": \"892m\"}}}",
        0, NULL);
    cr_expect_eq(json_array_size(containers), 2, "%s", kind);
    cr_expect(json_equal(json_array_get(containers, 0), wanted) ||
                  json_equal(json_array_get(containers, 1), wanted),
              "%s", kind);
    json_decref(wanted);
    json_decref(object);
}

/* Neither command contacts a cluster. */
Test(export_containers, kubectl_and_kustomize_apply_the_patch_to_each_kind_of_workload) {
    static const char *const kinds[][2] = {{"Deployment", "deploy/web"},
                                           {"StatefulSet", "statefulsets.apps/web"},
                                           {"DaemonSet", "DaemonSet/web"},
                                           {"Pod", "pod/web"}};
    need_program("kubectl");
    setenv("KUBECONFIG", "/dev/null", 1);
    qo_scratch_write("kustomization.yaml",
                     "resources: [web.yaml]\npatchesStrategicMerge: [patch.yaml]\n");
    for (size_t i = 0; i < 4; i++) {
        write_workload(kinds[i][0]);
        qo_process_expect(QO_RUN("export", "pod.yaml", "--to=kubernetes", "--task=big",
                                 "--workload", kinds[i][1], "--set=platform.limit=true", "-o",
                                 "patch.yaml"),
                          0, "", NULL);
        expect_patched(
            qo_shell("kubectl patch --local -f web.yaml --patch-file patch.yaml -o json"),
            kinds[i][0]);
        expect_patched(qo_shell("kubectl kustomize . >built.yaml && kubectl patch --local -f "
                                "built.yaml -p {} -o json"),
                       kinds[i][0]);
    }
}

Test(export_containers, copies_are_replicas_where_the_pods_can_be_alike) {
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=kubernetes", "--task=small",
                             "--workload=Deployment/web"),
                      0, "      containers:\n        - name: \"small\"\n", NULL);
    qo_process_expect(
        QO_RUN("export", "pod.yaml", "--to=kubernetes", "--task=small", "--workload=DaemonSet/web"),
        0, "\"small-3\"", NULL);
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=kubernetes", "--workload=Deployment/web"),
                      0, "\"small-3\"", "each copy is a container of one pod");
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=kubernetes"), 0,
                      "\nspec:\n  containers:\n", "it would set nothing");
}

Test(export_containers, a_choice_does_not_take_the_service_of_another_task) {
    qo_scratch_write("two.yaml",
                     "platform: {scheduler: cgroup, has: {nvenc: 1}}\n"
                     "objective: min-bandwidth\n"
                     "defaults: {rate: 25fps, min_probability: 99%, execution: {constant: 3ms}}\n"
                     "tasks:\n"
                     "  - {name: cam, count: 2, choices: [{name: fast},\n"
                     "     {name: gpu, execution: {constant: 1ms}, uses: {nvenc: 1}}]}\n"
                     "  - {name: cam-fast}\n");
    qo_process_expect(qo_shell("\"$0\" export two.yaml -q --to docker --replicas | grep '^  \"'"),
                      0, "  \"cam--fast--1\":\n  \"cam-gpu\":\n  \"cam-fast\":\n", "");
}

Test(export_containers, a_wrong_workload_is_refused) {
    static const char *const cases[][2] = {{"web", "KIND/NAME"},       {"Job/web", "KIND/NAME"},
                                           {"Pod/", "KIND/NAME"},      {"Pod/Web", "lower-case"},
                                           {"Pod/a..b", "lower-case"}, {"Pod/a\"b", "lower-case"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        qo_process_expect(
            QO_RUN("export", "pod.yaml", "--to=kubernetes", "--workload", cases[i][0]), 2, "",
            cases[i][1]);
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=docker", "--workload=Pod/a"), 2, "",
                      "does not apply");
}

/* The pod weighs 47 against 110 for the rest of the node, and `big` 92 against three times 17. */
Test(export_containers, containers_of_one_pod_divide_it_by_the_runtimes_rule) {
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=kubernetes", "--workload=Pod/web"), 0,
                      NULL, "'big' gets only 770 of its 892 millicores");
}

/* Its shares of 914 become 35, beside three of 4 and the neighbour's 100, on two CPUs. */
Test(export_containers, a_default_neighbour_outweighs_containers_that_have_no_parent) {
    qo_process_expect(
        QO_RUN("export", "pod.yaml", "--to=docker", "--no-parent", "--set=platform.cpus=2"), 0,
        "--cpu-shares 914\n    cpu_shares: 914\n  \"small.1\"",
        "'big' gets only 476 of its 892 millicores");
}

/* With quotas, 1186 of 2000 millicores are enough, and 292 is that part beside twice 100. */
Test(export_containers, a_parent_gets_the_weight_that_keeps_the_shares) {
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=docker", "--set=platform.cpus=2",
                             "--set=platform.limit=true"),
                      0, "    cgroup_parent: qosopt.slice\n", "qosopt.slice CPUWeight=292`");
}

Test(export_containers, podman_compose_passes_on_the_shares_the_limit_and_the_replicas) {
    need_program("podman-compose");
    qo_scratch_write("compose.yaml", "services: {big: {image: a}, small: {image: b}}\n");
    qo_scratch_write(
        "podman",
        "#!/bin/sh\necho \"$*\" >>calls\n[ \"$1\" != --version ] || echo podman version 4.3.1\n");
    qo_process_expect(QO_RUN("export", "pod.yaml", "--to=podman", "--replicas",
                             "--set=platform.limit=true", "-o", "cpu.yaml"),
                      0, "", "machine.slice");
    qo_process_expect(qo_shell("chmod +x podman; podman-compose --podman-path ./podman -p p -f "
                               "compose.yaml -f cpu.yaml up -d >log 2>&1; "
                               "grep -c -e '--cpus 0.098 --cpu-shares 101 ' calls; grep -c -e "
                               "'--cpus 0.892 --cpu-shares 914 ' calls"),
                      0, "3\n1\n", "");
}
