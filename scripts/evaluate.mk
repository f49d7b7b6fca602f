# Reproduces the tables of docs/evaluation.md, as files in EVALUATION_DIR.
#   make evaluate SAMPLE=folder [OPENJDK=folder] [LINUX=folder] [PYTHONNET=folder] [MODES=shape]
# A corpus that is not given is downloaded. SAMPLE holds sources.tar.gz and reference.csv.

EVALUATION_DIR ?= target/evaluation
SAMPLE ?= $(EVALUATION_DIR)/corpora/bigclonebench
OPENJDK ?= $(EVALUATION_DIR)/corpora/openjdk
LINUX ?= $(EVALUATION_DIR)/corpora/linux
PYTHONNET ?= $(EVALUATION_DIR)/corpora/pythonnet
PROJECTS ?= $(foreach language,go javascript kotlin php python ruby rust swift typescript,$(EVALUATION_DIR)/corpora/$(language)-projects)
MODES ?= tokens shape scored
# Another binary to evaluate, which is then not built.
EVALUATED ?= target/release/cognate

evaluated_build = $(if $(filter target/release/cognate,$(EVALUATED)),build)
evaluation_flags = --config configs/evaluate-$(1).toml --match $(2) --work "$(EVALUATION_DIR)/work/$(3)"
show_table = && printf '\n\#\# %s\n\n' "$(1)" && cat "$(EVALUATION_DIR)/$(1).md"

# $(1) names the corpus, $(2) is its source and $(3) its files.
define evaluate_mutation
	@for mode in $(MODES); do \
	  "$(EVALUATED)" eval mutation "$(2)" $(3) $(call evaluation_flags,mutation,$$mode,$(1)) \
	    -o "$(EVALUATION_DIR)/mutation-$(1)-$$mode.md" $(call show_table,mutation-$(1)-$$mode) || exit; \
	done

endef

# $(1) names the corpus, $(2) is its source and $(3) its files. The fresh sample is for whoever wants to judge it again.
define evaluate_precision
	@for mode in $(MODES); do \
	  "$(EVALUATED)" run "$(2)" $(3) $(call evaluation_flags,precision,$$mode,$(1)) \
	    -o "$(EVALUATION_DIR)/sample-$(1)-$$mode.txt" || exit; \
	done
endef

.PHONY: evaluate evaluate-recall evaluate-mutation evaluate-precision
evaluate: evaluate-recall evaluate-mutation evaluate-precision ## Measure recall and precision; see docs/evaluation.md

evaluate-recall: $(evaluated_build) | $(SAMPLE)/reference.csv
	@for mode in $(MODES); do \
	  "$(EVALUATED)" run "$(SAMPLE)/sources.tar.gz" $(call evaluation_flags,recall,$$mode,bigclonebench) -o /dev/null \
	  && "$(EVALUATED)" eval recall "$(EVALUATION_DIR)/work/bigclonebench/clones" "$(SAMPLE)/reference.csv" \
	    -o "$(EVALUATION_DIR)/recall-$$mode.md" $(call show_table,recall-$$mode) || exit; \
	done

evaluate-mutation: $(evaluated_build) | $(OPENJDK) $(LINUX) $(PYTHONNET) $(PROJECTS)
	$(call evaluate_mutation,openjdk,$(OPENJDK))
	$(call evaluate_mutation,linux,$(LINUX),--include '*.c' --include '*.h')
	$(call evaluate_mutation,pythonnet,$(PYTHONNET),--include '*.cs')
	$(foreach projects,$(PROJECTS),$(call evaluate_mutation,$(notdir $(projects)),$(projects)))

evaluate-precision: $(evaluated_build) | $(SAMPLE)/reference.csv $(LINUX)
	@awk -f benches/precision.awk benches/labels/precision.csv
	$(call evaluate_precision,bigclonebench,$(SAMPLE)/sources.tar.gz)
	$(call evaluate_precision,linux,$(LINUX),--include '*.c' --include '*.h')

$(EVALUATION_DIR)/corpora/%:
	benches/fetch-corpora.sh "$(@D)" $*

$(SAMPLE)/reference.csv:
	$(error $@ is missing; set SAMPLE to a folder with sources.tar.gz and reference.csv, as docs/evaluation.md describes)
