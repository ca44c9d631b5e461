"""Whisper's decoder for many searches over one recording. It runs once for each distinct sequence."""

import pickle
from functools import cached_property, partial

import torch
from torch.nn.functional import gelu, scaled_dot_product_attention

CANDIDATES = 50
"""As many as `MorphLogitsProcessor` scores."""


def pack_weights(model):
    """With oneDNN's layout, a product of few rows takes half the time."""
    for layer in [*model.get_decoder().modules(), model.proj_out]:
        if isinstance(layer, torch.nn.Linear):
            packed = torch.ops.mkldnn._reorder_linear_weight(layer.weight.detach(), 32)
            layer.forward = partial(_packed_linear, packed, layer.bias)


def _packed_linear(packed, bias, states):
    return torch.ops.mkldnn._linear_pointwise(states, packed, bias, "none", [], "")


class Network:
    def __init__(self, model, encoded, prompt):
        """`encoded` is a file of `encode.py`. What is computed is kept beside it for later runs."""
        self.model, self.decoder, self.encoded, self.prompt = model, model.get_decoder(), encoded, prompt
        self.saved = encoded.with_suffix(".next")
        self.next_tokens = pickle.loads(self.saved.read_bytes()) if self.saved.exists() else {}
        self.heads = model.config.decoder_attention_heads
        self.slots = {}
        self.keys_values = torch.empty(model.config.decoder_layers, 2, 20_000, model.config.d_model)

    def save(self):
        if self.slots:
            self.saved.write_bytes(pickle.dumps(self.next_tokens))

    @torch.inference_mode()
    def candidates_after(self, sequences):
        """For each, the likeliest next tokens and their log probabilities, as a processor gets them."""
        wanted = sorted(set(sequences) - self.next_tokens.keys())
        if wanted:
            scores = self.model.proj_out(self._hidden_states(wanted)).log_softmax(-1)
            config = self.model.generation_config
            scores[:, config.suppress_tokens] = -torch.inf
            if wanted[0] == self.prompt:
                scores[0, config.begin_suppress_tokens] = -torch.inf
            values, ids = scores.topk(CANDIDATES)
            self.next_tokens.update(
                zip(wanted, zip(ids.int().numpy(), values.numpy(), strict=True), strict=True)
            )
        return [self.next_tokens[sequence] for sequence in sequences]

    @cached_property
    def _sound(self):
        states = torch.load(self.encoded)[0]
        attentions = [layer.encoder_attn for layer in self.decoder.layers]
        return [
            [self._by_head(part(states))[None].contiguous() for part in (one.k_proj, one.v_proj)]
            for one in attentions
        ]

    def _by_head(self, states):
        return states.unflatten(-1, (self.heads, -1)).transpose(-3, -2)

    def _hidden_states(self, wanted):
        """The sequences are of one length. Their beginnings are run too, if an earlier run spared them."""
        paths = {sequence: [sequence[:end] for end in range(1, len(sequence) + 1)] for sequence in wanted}
        new = sorted({start for path in paths.values() for start in path} - self.slots.keys())
        own = torch.tensor([self.slots.setdefault(sequence, len(self.slots)) for sequence in new])
        seen = sorted({self.slots[start] for path in paths.values() for start in path})
        column = {slot: at for at, slot in enumerate(seen)}
        # Each attends to its own beginnings only.
        mask = torch.zeros(len(new), len(seen), dtype=torch.bool)
        for row, sequence in enumerate(new):
            mask[row, [column[self.slots[sequence[:end]]] for end in range(1, len(sequence) + 1)]] = True

        def attend(attention, states, keys, values, mask=None):
            queries = self._by_head(attention.q_proj(states))[None]
            mixed = scaled_dot_product_attention(queries, keys, values, mask)
            return attention.out_proj(mixed[0].transpose(0, 1).flatten(1))

        states = self.decoder.embed_tokens(torch.tensor([sequence[-1] for sequence in new]))
        states = states + self.decoder.embed_positions.weight[[len(sequence) - 1 for sequence in new]]
        for layer, (keys, values), sound in zip(
            self.decoder.layers, self.keys_values, self._sound, strict=True
        ):
            normed = layer.self_attn_layer_norm(states)
            keys[own], values[own] = layer.self_attn.k_proj(normed), layer.self_attn.v_proj(normed)
            earlier = [self._by_head(part[seen])[None] for part in (keys, values)]
            states = states + attend(layer.self_attn, normed, *earlier, mask)
            states = states + attend(layer.encoder_attn, layer.encoder_attn_layer_norm(states), *sound)
            states = states + layer.fc2(gelu(layer.fc1(layer.final_layer_norm(states))))
        return self.decoder.layer_norm(states[[new.index(sequence) for sequence in wanted]])
